import "../ui/theme.css";
import { mount } from "../ui/mount.tsx";
import { NetworkView } from "./NetworkView.tsx";

mount(NetworkView);
