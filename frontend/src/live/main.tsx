import "../ui/theme.css";
import { mount } from "../ui/mount.tsx";
import { LiveView } from "./LiveView.tsx";

mount(LiveView);
