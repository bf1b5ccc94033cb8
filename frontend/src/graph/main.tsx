import "../ui/theme.css";
import { mount } from "../ui/mount.tsx";
import { GraphView } from "./GraphView.tsx";

mount(GraphView);
