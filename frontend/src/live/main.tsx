import { render } from "preact";
import "../ui/theme.css";
import { adoptLanguage } from "../i18n/index.ts";
import { Desk } from "../shared/desk.ts";
import { Feed } from "../shared/feed.ts";
import { LiveView } from "./LiveView.tsx";

const root = document.getElementById("app") as HTMLElement;
const feed = new Feed(root.dataset.twin ?? "");
adoptLanguage();
render(<LiveView desk={new Desk(feed)} />, root);
feed.start();
