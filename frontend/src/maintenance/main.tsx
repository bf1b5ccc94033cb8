import "../ui/theme.css";
import { mount } from "../ui/mount.tsx";
import { screen } from "../ui/Screen.tsx";
import { MaintenanceView } from "./MaintenanceView.tsx";

mount(screen(MaintenanceView));
