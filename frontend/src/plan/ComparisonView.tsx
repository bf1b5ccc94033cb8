import { computed, useSignal } from "@preact/signals";
import { useEffect, useMemo } from "preact/hooks";
import { coupledLegend, coupledLines } from "../diagram/coupled.ts";
import { Diagram } from "../diagram/Diagram.tsx";
import { strokeAt } from "../diagram/hit.ts";
import { type Drawing, INK } from "../diagram/paint.ts";
import { Viewport } from "../diagram/viewport.ts";
import { t } from "../i18n/index.ts";
import { useLoaded } from "../shared/loading.ts";
import { startOf, type Trip } from "../timetable/trip.ts";
import { tripText } from "../timetable/words.ts";
import type { Comparison, Revision } from "./api.ts";
import { DifferenceTable, type Pair } from "./DifferenceTable.tsx";
import { byDirection } from "./drawing.ts";
import { revisionText } from "./PublishDialogs.tsx";
import type { Planner } from "./planner.ts";

function timeOf({ before, after }: Pair): number {
  const trip = after ?? before;
  return trip ? startOf(trip) : 0;
}

function pairsOf({ added, removed, changed }: Comparison): Pair[] {
  const pairs: Pair[] = [
    ...added.map((after) => ({ id: after.id, after })),
    ...removed.map((before) => ({ id: before.id, before })),
    ...changed.map((pair) => ({ id: pair.after.id, ...pair })),
  ];
  return pairs.sort((a, b) => timeOf(a) - timeOf(b));
}

interface Props {
  planner: Planner;
  before: Revision | undefined;
  after: Revision;
}

/** One revision on the graph, and what differs from another drawn over it and listed. */
export function ComparisonView({ planner, before, after }: Props) {
  const { layout, api } = planner;
  const view = useMemo(() => new Viewport(), []);
  const picked = useSignal<string | null>(null);
  const trips = useLoaded(() => api.revision(after.id), [after.id])?.trips;
  const comparison = useLoaded(
    () => (before ? api.compare(before.id, after.id) : null),
    [before?.id, after.id],
  );
  const pairs = useMemo(() => comparison && pairsOf(comparison), [comparison]);
  const graph = useMemo(() => {
    const strokes = (some: (Trip | undefined)[] = []) =>
      some.flatMap((trip) => (trip ? layout.stroke(trip) : []));
    const differing = new Set(pairs?.map(({ id }) => id));
    const overlay = (shown: Pair[], width: number) => [
      {
        strokes: strokes(shown.map((pair) => pair.before)),
        colour: INK.late,
        dashed: true,
        numbered: true,
        width,
      },
      {
        strokes: strokes(shown.map((pair) => pair.after)),
        colour: INK.actual,
        numbered: true,
        width,
      },
    ];
    const same = strokes(trips?.filter(({ id }) => !differing.has(id)));
    const lines = pairs
      ? [{ strokes: same, colour: INK.faint }, ...overlay(pairs, 1)]
      : [...coupledLines(layout, trips ?? []), ...byDirection(same)];
    const all = [...(trips ?? []), ...(pairs ?? []).flatMap((pair) => pair.before ?? [])];
    return {
      base: computed((): Drawing => ({ lines })),
      over: computed(
        (): Drawing => ({
          lines: overlay(pairs?.filter(({ id }) => id === picked.value) ?? [], 2.5),
        }),
      ),
      tool: {
        describe(point: { x: number; y: number }) {
          const stroke = strokeAt(view.scale.value, strokes(all), point);
          const trip = all.find((trip) => layout.stroke(trip) === stroke);
          return trip ? tripText(planner.line, trip) : null;
        },
      },
    };
  }, [trips, pairs]);
  useEffect(
    () => view.show(timeOf(pairs?.[0] ?? { id: "", after: trips?.[0] }) - 600, 3900),
    [trips, pairs],
  );

  const pick = (id: string) => {
    picked.value = id;
    view.reveal(timeOf(pairs?.find((pair) => pair.id === id) ?? { id }));
  };
  const legend: [string, string][] = before
    ? [
        [INK.late, revisionText(before)],
        [INK.actual, revisionText(after)],
        [INK.faint, t("legend.unchanged")],
      ]
    : [[INK.down, t("legend.down")], [INK.up, t("legend.up")], ...coupledLegend(trips ?? [])];
  return (
    <>
      <Diagram layout={layout} view={view} legend={legend} {...graph} />
      {before && comparison && pairs && (
        <section class="panel listing comparison">
          <header>
            <h2>
              {t("compare.summary", {
                added: comparison.added.length,
                removed: comparison.removed.length,
                changed: comparison.changed.length,
                unchanged: comparison.unchanged,
              })}
            </h2>
          </header>
          <DifferenceTable
            network={layout.network}
            pairs={pairs}
            names={[revisionText(before), revisionText(after)]}
            picked={picked.value}
            onPick={pick}
          />
        </section>
      )}
    </>
  );
}
