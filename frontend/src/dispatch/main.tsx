import "../ui/theme.css";
import { mount } from "../ui/mount.tsx";
import { screen } from "../ui/Screen.tsx";
import { DispatchView } from "./DispatchView.tsx";

mount(screen(DispatchView));
