import "../ui/theme.css";
import { mount } from "../ui/mount.tsx";
import { screen } from "../ui/Screen.tsx";
import { CabView } from "./CabView.tsx";

mount(screen(CabView));
