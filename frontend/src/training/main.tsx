import "../ui/theme.css";
import { mount } from "../ui/mount.tsx";
import { screen } from "../ui/Screen.tsx";
import { TrainingView } from "./TrainingView.tsx";

mount(screen(TrainingView));
