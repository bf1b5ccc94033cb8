import "../ui/theme.css";
import { mount } from "../ui/mount.tsx";
import { StatusView } from "./StatusView.tsx";

mount(StatusView);
