import { useComputed, useSignal } from "@preact/signals";
import { useEffect, useMemo } from "preact/hooks";
import { AdvicePanel, ForecastAge } from "../advice/AdvicePanel.tsx";
import { Foresight } from "../advice/foresight.ts";
import { coupledLegend } from "../diagram/coupled.ts";
import { Diagram } from "../diagram/Diagram.tsx";
import type { Layout } from "../diagram/layout.ts";
import { INK } from "../diagram/paint.ts";
import { Workspace } from "../diagram/Workspace.tsx";
import { t } from "../i18n/index.ts";
import type { Desk } from "../shared/desk.ts";
import { dateText } from "../shared/wording.ts";
import { AddTripDialog } from "../timetable/AddTripDialog.tsx";
import { CouplingNote } from "../timetable/CouplingNote.tsx";
import { followersOf } from "../timetable/coupling.ts";
import { startOf, type Trip } from "../timetable/trip.ts";
import { tripText } from "../timetable/words.ts";
import { useFlag } from "../ui/address.ts";
import { setter } from "../ui/Fields.tsx";
import { Indicators } from "../ui/Indicators.tsx";
import { TaskDialog } from "../ui/TaskDialog.tsx";
import { Board } from "./board.ts";
import { PREDICTED_INK } from "./predicted.ts";
import { RunTable, TripList } from "./TripPanels.tsx";
import "./graph.css";

/** Time for a train to wake and come from the depot. */
const NOTICE_S = 900;

function Side({ desk, board }: { desk: Desk; board: Board }) {
  const { layout, today } = board;
  const { line } = layout.network;
  const asking = useSignal<"add" | Trip | null>(null);
  const minute_s = useComputed(() => board.now_s.value - (board.now_s.value % 60)).value;
  const close = () => setter(asking)(null);
  const trip = board.trip.value;
  const stale = !desk.feed.live.value;
  const date = today.plan.value?.date;
  const select = (trip: Trip) => {
    board.selected.value = trip.id;
    board.view.reveal(startOf(trip));
  };
  const asked = asking.value;
  const followers = asked && asked !== "add" ? followersOf(today.trips.value, asked.id) : [];
  return (
    <div class="column">
      <section class="panel listing">
        <header>
          <h2>{date && dateText(date, { dateStyle: "full" })}</h2>
          {desk.may("trip.add") && (
            <button type="button" disabled={stale} onClick={() => setter(asking)("add")}>
              {t("graph.add")}
            </button>
          )}
        </header>
        <TripList
          layout={layout}
          today={today}
          selected={trip?.id ?? null}
          now_s={board.following.value ? minute_s : Infinity}
          onSelect={select}
        />
      </section>
      {trip ? (
        <section class="panel listing calls">
          <header>
            <h2>{t("graph.trip", { id: trip.id })}</h2>
            {desk.may("trip.cancel") && today.progress(trip).state === "waiting" && (
              <button
                type="button"
                class="danger"
                disabled={stale}
                onClick={() => setter(asking)(trip)}
              >
                {t("graph.cancel")}
              </button>
            )}
          </header>
          <CouplingNote line={line} trip={trip} trips={today.byId.value} />
          <RunTable layout={layout} today={today} trip={trip} />
        </section>
      ) : (
        <p class="panel hint muted">{t("graph.hint")}</p>
      )}
      {asked === "add" && (
        <AddTripDialog
          title={t("graph.add")}
          network={layout.network}
          taken={today.byId.value}
          like={trip ?? today.trips.value[0]}
          start_s={minute_s + NOTICE_S}
          onAdd={async (added) => {
            await desk.give({ kind: "trip.add", trip: added });
            select(added);
          }}
          onClose={close}
        />
      )}
      {asked && asked !== "add" && (
        <TaskDialog
          title={t("graph.cancel_question", { id: asked.id })}
          action={t("graph.cancel_confirm")}
          look="danger"
          line={line}
          task={() => desk.give({ kind: "trip.cancel", trip: asked.id })}
          onClose={close}
        >
          <p>{tripText(line, asked)}</p>
          <p class="muted">{t("graph.cancel_hint")}</p>
          {followers.length > 0 && (
            <p class="caution">
              {t("pairing.cancel_hint", { trips: followers.map(({ id }) => id).join(", ") })}
            </p>
          )}
        </TaskDialog>
      )}
    </div>
  );
}

function DayFigures({ desk }: { desk: Desk }) {
  const frame = desk.feed.frame.value;
  return frame && <Indicators frame={frame} />;
}

function LiveGraph({ desk, layout }: { desk: Desk; layout: Layout }) {
  const board = useMemo(() => new Board(desk.feed, layout, new Foresight(desk)), [layout]);
  useEffect(() => board.start(), [board]);
  const { view, base, over, tool, following, today, foresight } = board;
  const advising = useFlag("advice");
  const advised = foresight.shown.value && advising.value;
  const live = desk.feed.live.value;
  return (
    <main class={`split live-graph${live && !today.lagging.value ? "" : " is-stale"}`}>
      <div class="column">
        <Diagram
          {...{ layout, view, base, over, tool }}
          legend={[
            [INK.planned, t("legend.planned")],
            [INK.actual, t("legend.actual")],
            [INK.late, t("legend.late")],
            [PREDICTED_INK, t("legend.predicted")],
            ...coupledLegend(today.trips.value),
          ]}
        >
          {live && today.lagging.value && (
            <p class="caution" role="alert">
              {t("graph.lagging")}
            </p>
          )}
          <ForecastAge foresight={foresight} />
          {foresight.shown.value && (
            <button
              type="button"
              class={foresight.disrupted.value ? "caution" : ""}
              aria-pressed={advised}
              onClick={() => setter(advising)(!advised)}
            >
              {t("recovery.tab")}
            </button>
          )}
          <button
            type="button"
            aria-pressed={following.value}
            onClick={() => setter(following)(!following.value)}
          >
            {t("graph.follow")}
          </button>
        </Diagram>
        <DayFigures desk={desk} />
      </div>
      {advised ? (
        <div class="column">
          <AdvicePanel foresight={foresight} line={layout.network.line} />
        </div>
      ) : (
        <Side desk={desk} board={board} />
      )}
    </main>
  );
}

export function GraphView({ desk }: { desk: Desk }) {
  return <Workspace desk={desk} Main={LiveGraph} />;
}
