import "../ui/theme.css";
import { mount } from "../ui/mount.tsx";
import { screen } from "../ui/Screen.tsx";
import { DrillEditorView } from "./DrillEditorView.tsx";

mount(screen(DrillEditorView));
