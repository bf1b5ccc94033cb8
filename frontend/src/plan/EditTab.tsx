import { computed } from "@preact/signals";
import { useEffect, useMemo } from "preact/hooks";
import { coupledLegend } from "../diagram/coupled.ts";
import { Diagram } from "../diagram/Diagram.tsx";
import { INK } from "../diagram/paint.ts";
import { t } from "../i18n/index.ts";
import { AddTripDialog } from "../timetable/AddTripDialog.tsx";
import { Select } from "../ui/Fields.tsx";
import { Icon } from "../ui/Icon.tsx";
import { CallTable } from "./CallTable.tsx";
import { ConflictList } from "./ConflictList.tsx";
import { CouplingDialog } from "./CouplingDialog.tsx";
import { baseDrawing, editingTool, selectionDrawing } from "./drawing.ts";
import type { Editor } from "./editor.ts";
import { handleKey } from "./keys.ts";
import type { DraftProps } from "./planner.ts";
import { ServiceDialog } from "./ServiceDialog.tsx";
import { CopyDialog, ShortTurnDialog } from "./TripDialogs.tsx";
import { TripTable } from "./TripTable.tsx";

const SNAPS_S = [1, 5, 10, 30, 60];
const MOST_NAMED = 10;

function Toolbar({ planner, editor }: DraftProps) {
  const { history, selected, view, layout } = editor;
  const props = { planner, editor };
  const [first] = selected.value;
  const none = !first;
  const addTrip = () => (
    <AddTripDialog
      title={t("trip.add")}
      network={layout.network}
      taken={history.trips.value}
      like={first ?? editor.trips.value[0]}
      start_s={view.time.value.from_s + view.time.value.span_s / 3}
      onAdd={(trip) => editor.add([trip])}
      onClose={planner.close}
    />
  );
  const step = (name: "undo" | "redo") => (
    <button
      type="button"
      aria-label={t(`edit.${name}`)}
      title={t(`edit.${name}`)}
      disabled={!history[`${name}s`].value.length}
      onClick={() => editor.step(name)}
    >
      <Icon name={name} />
    </button>
  );
  return (
    <div class="toolbar">
      <div class="choices">
        {step("undo")}
        {step("redo")}
      </div>
      <button type="button" onClick={() => planner.ask(addTrip())}>
        {t("trip.add")}
      </button>
      <button type="button" onClick={() => planner.ask(<ServiceDialog {...props} />)}>
        {t("service.title")}
      </button>
      <button type="button" disabled={none} onClick={() => planner.ask(<CopyDialog {...props} />)}>
        {t("edit.copy")}
      </button>
      <button
        type="button"
        disabled={none}
        onClick={() => planner.ask(<ShortTurnDialog {...props} />)}
      >
        {t("edit.short_turn")}
      </button>
      <button
        type="button"
        disabled={none}
        onClick={() => first && planner.ask(<CouplingDialog {...props} trip={first} />)}
      >
        {t("pairing.title")}
      </button>
      <button type="button" disabled={none} onClick={() => editor.remove()}>
        {t("edit.delete")}
      </button>
      <Select
        label={t("edit.snap_title")}
        options={SNAPS_S.map((s) => [String(s), t("edit.snap", { s })])}
        value={String(editor.snap_s.value)}
        onChoose={(s) => {
          editor.snap_s.value = Number(s);
        }}
      />
    </div>
  );
}

function Selection({ editor, editable }: { editor: Editor; editable: boolean }) {
  const [trip, ...others] = editor.selected.value;
  if (trip && !others.length) return <CallTable editor={editor} trip={trip} editable={editable} />;
  return (
    <section class="panel hint muted">
      {trip && <h2>{t("edit.selected", { count: others.length + 1 })}</h2>}
      <p>{t(editable ? "edit.hint" : "edit.hint_read_only")}</p>
      {editable && <p>{t("edit.hint_keys")}</p>}
    </section>
  );
}

function Uncoupled({ editor }: { editor: Editor }) {
  if (!editor.uncoupled.value) return null;
  const { why, ids } = editor.uncoupled.value;
  const trips = ids.slice(0, MOST_NAMED).join(", ") + (ids.length > MOST_NAMED ? "…" : "");
  return (
    <p class="caution" role="status">
      {t(`pairing.${why}`, { trips })}
    </p>
  );
}

export function EditTab({ planner, editor }: DraftProps) {
  const editable = planner.mayPlan.value;
  const graph = useMemo(
    () => ({
      base: computed(() => baseDrawing(editor)),
      over: computed(() => selectionDrawing(editor)),
      tool: editingTool(editor, editable),
    }),
    [editor, editable],
  );
  useEffect(() => {
    const stop = new AbortController();
    addEventListener(
      "keydown",
      (event) => planner.dialog.value || handleKey(editor, editable, event),
      stop,
    );
    return () => stop.abort();
  }, [editor, editable]);
  return (
    <div class="split">
      <div class="column">
        {editable && <Toolbar planner={planner} editor={editor} />}
        <Uncoupled editor={editor} />
        <Diagram
          layout={editor.layout}
          view={editor.view}
          legend={[
            [INK.down, t("legend.down")],
            [INK.up, t("legend.up")],
            [INK.conflict, t("legend.conflict")],
            [INK.chosen, t("legend.selected")],
            ...coupledLegend(editor.trips.value),
          ]}
          {...graph}
        />
        <ConflictList editor={editor} />
      </div>
      <div class="column">
        <TripTable editor={editor} editable={editable} />
        <Selection editor={editor} editable={editable} />
      </div>
    </div>
  );
}
