import "../ui/theme.css";
import { mount } from "../ui/mount.tsx";
import { PlanView } from "./PlanView.tsx";

mount(PlanView);
