import { computed, useSignal } from "@preact/signals";
import { useLayoutEffect, useMemo } from "preact/hooks";
import { Diagram } from "../diagram/Diagram.tsx";
import type { Tool } from "../diagram/gestures.ts";
import { strokeAt } from "../diagram/hit.ts";
import type { Layout } from "../diagram/layout.ts";
import { INK } from "../diagram/paint.ts";
import { Viewport } from "../diagram/viewport.ts";
import { t } from "../i18n/index.ts";
import { Choices } from "../ui/Choices.tsx";
import { setter } from "../ui/Fields.tsx";
import type { Comparison, Origin } from "./api.ts";
import { drawingOf } from "./drawing.ts";
import { optionName } from "./steps.ts";

const LEAD_IN = 0.05; // of the time run ahead, shown before the fork

interface Props {
  layout: Layout;
  comparison: Comparison;
  before: Origin["calls"] | undefined;
}

/** The view stays as it is from one option to the next, so that their differences stand out. */
export function OptionGraph({ layout, comparison, before }: Props) {
  const { id, origin, seconds, options } = comparison;
  const view = useMemo(() => new Viewport(), []);
  useLayoutEffect(() => view.fit(origin.t - LEAD_IN * seconds, origin.t + seconds), [id]);
  const chosen = useSignal(1);
  const done = options.flatMap(({ outcome }, number) => (outcome ? [number] : []));
  const number = done.includes(chosen.value) ? chosen.value : (done[0] ?? 0);
  const outcome = options[number]?.outcome;
  const base = useMemo(
    () => computed(() => (outcome ? drawingOf(layout, outcome, before ?? []) : { lines: [] })),
    [layout, outcome, before],
  );
  const tool: Tool = {
    describe: (point) => {
      const strokes = base.value.lines.flatMap((lines) => lines.strokes);
      const trip = strokeAt(view.scale.value, strokes, point)?.id;
      return trip ? t("graph.trip", { id: trip }) : null;
    },
  };
  return (
    <Diagram
      {...{ layout, view, base, tool }}
      legend={[
        [INK.planned, t("legend.planned")],
        [INK.actual, t("whatif.as_run")],
        [INK.late, t("legend.late")],
      ]}
    >
      <Choices
        label={t("view.graph")}
        options={options.flatMap(({ option, outcome }, each) =>
          outcome ? [[each, optionName(option, each)] as const] : [],
        )}
        value={number}
        onChoose={setter(chosen)}
      />
    </Diagram>
  );
}
