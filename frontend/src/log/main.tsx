import "../ui/theme.css";
import { mount } from "../ui/mount.tsx";
import { screen } from "../ui/Screen.tsx";
import { LogView } from "./LogView.tsx";

mount(screen(LogView));
