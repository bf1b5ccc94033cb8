import "../ui/theme.css";
import { mount } from "../ui/mount.tsx";
import { screen } from "../ui/Screen.tsx";
import { DemandView } from "./DemandView.tsx";

mount(screen(DemandView));
