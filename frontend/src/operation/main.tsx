import "../ui/theme.css";
import { mount } from "../ui/mount.tsx";
import { screen } from "../ui/Screen.tsx";
import { OperationView } from "./OperationView.tsx";

mount(screen(OperationView));
