import "../ui/theme.css";
import { mount } from "../ui/mount.tsx";
import { screen } from "../ui/Screen.tsx";
import { EnergyView } from "./EnergyView.tsx";

mount(screen(EnergyView));
