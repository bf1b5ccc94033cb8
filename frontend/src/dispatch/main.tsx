import "../ui/theme.css";
import { mount } from "../ui/mount.tsx";
import { TopBar } from "../ui/TopBar.tsx";

mount(TopBar);
