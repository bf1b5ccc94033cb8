import { useComputed } from "@preact/signals";
import { t } from "../i18n/index.ts";
import type { Feed } from "../shared/feed.ts";
import { clockText } from "../shared/time.ts";
import { dateText } from "../shared/wording.ts";
import type { ForkView } from "./scenario.ts";
import "./fork-mark.css";

/** Of what, and from when. A guest is told only the time. */
export function forkText({ of, date, t: time }: ForkView): string {
  const when = { date: dateText(date, { month: "short", day: "numeric" }), time: clockText(time) };
  return of ? t("fork.of", { twin: of, ...when }) : t("fork.from", when);
}

/** For the pages that have no sandbox bar. */
export function ForkMark({ feed }: { feed: Feed }) {
  const text = useComputed(() => {
    const { fork, drill } = feed.frame.value?.sandbox ?? {};
    return drill ? t("drill_bar.stamp") : fork && forkText(fork);
  }).value;
  return text ? <p class="fork-mark">{text}</p> : null;
}
