import "../ui/theme.css";
import { mount } from "../ui/mount.tsx";
import { screen } from "../ui/Screen.tsx";
import { AcceptanceView } from "./AcceptanceView.tsx";

mount(screen(AcceptanceView));
