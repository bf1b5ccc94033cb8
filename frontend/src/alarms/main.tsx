import "../ui/theme.css";
import { mount } from "../ui/mount.tsx";
import { screen } from "../ui/Screen.tsx";
import { AlarmsView } from "./AlarmsView.tsx";

mount(screen(AlarmsView));
