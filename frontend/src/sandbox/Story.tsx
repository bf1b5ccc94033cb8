/** What a scenario shows on top of the scene. */

import { useEffect, useRef } from "preact/hooks";
import { language, t } from "../i18n/index.ts";
import type { Frame } from "../shared/frame.ts";
import { Checks, Verdict } from "./Checks.tsx";
import { type ScenarioView, said } from "./scenario.ts";

/** The reader's language first, and the other under it. */
export function Caption({ frame }: { frame: Frame }) {
  const scenario = frame.sandbox?.scenario;
  if (!scenario) return null;
  const { en, zh } = scenario.caption;
  const lines = [
    <p key="en" lang="en">
      {en}
    </p>,
    zh !== en && (
      <p key="zh" lang="zh-Hans">
        {zh}
      </p>
    ),
  ];
  const skipping = frame.sandbox?.hurrying || frame.clock.jumping;
  return (
    <div class="caption" role="status">
      {language.value === "en" ? lines : lines.reverse()}
      {scenario.done && <Verdict passed={scenario.passed} />}
      {skipping && <span class="caution">{t("sandbox.skipping")}</span>}
    </div>
  );
}

export function Story({ scenario }: { scenario: ScenarioView }) {
  const list = useRef<HTMLDivElement>(null);
  const { taken, checks, given } = scenario;
  const judged = checks.filter(({ passed }) => passed !== null).length;
  useEffect(() => {
    list.current?.scrollTo({ top: list.current.scrollHeight });
  }, [taken.length, judged]);
  return (
    <div class="story" ref={list}>
      {said(given) && <p class="muted">{said(given)}</p>}
      <Checks steps={taken} checks={checks} />
      {scenario.by_hand && <p class="caution">{t("sandbox.by_hand")}</p>}
    </div>
  );
}
