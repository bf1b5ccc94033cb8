import "../ui/theme.css";
import { mount } from "../ui/mount.tsx";
import { screen } from "../ui/Screen.tsx";
import { VehicleView } from "./VehicleView.tsx";

mount(screen(VehicleView));
