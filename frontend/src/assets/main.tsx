import "../ui/theme.css";
import { mount } from "../ui/mount.tsx";
import { screen } from "../ui/Screen.tsx";
import { AssetsView } from "./AssetsView.tsx";

mount(screen(AssetsView));
