import "../ui/theme.css";
import { mount } from "../ui/mount.tsx";
import { WhatIfView } from "./WhatIfView.tsx";

mount(WhatIfView);
