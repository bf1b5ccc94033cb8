import { useSignal } from "@preact/signals";
import { t } from "../i18n/index.ts";
import { placeText } from "../shared/wording.ts";
import { faultOf, inStep, sharedStations, virtualOf } from "../timetable/coupling.ts";
import { type Coupling, type CouplingPlace, endOf, startOf, type Trip } from "../timetable/trip.ts";
import { CheckField, SelectField, TextField } from "../ui/Fields.tsx";
import { Objection, TaskDialog } from "../ui/TaskDialog.tsx";
import type { DraftProps } from "./planner.ts";

const PLACES = ["platform", "moving", "depot"] as const;
const MOST_OFFERS = 8;
const NEAR_S = 1800;

/** The trips that could lead this one, the nearest in time first. */
function likelyLeaders(trip: Trip, trips: readonly Trip[]): Trip[] {
  const apart_s = (other: Trip) => {
    const [station] = sharedStations(trip, other);
    const leaves_s = (of: Trip) =>
      of.calls.find((call) => call.station === station)?.departure_s ?? startOf(of);
    return Math.abs(leaves_s(trip) - leaves_s(other) - 1);
  };
  return trips
    .filter((other) => other.id !== trip.id && !other.coupling)
    .filter(
      (other) => startOf(other) < endOf(trip) + NEAR_S && startOf(trip) < endOf(other) + NEAR_S,
    )
    .filter((other) => sharedStations(trip, other).length > 1)
    .sort((a, b) => apart_s(a) - apart_s(b))
    .slice(0, MOST_OFFERS);
}

/** Sets, changes or removes the coupling of the selected trips. Only one can be given a leader. */
export function CouplingDialog({ planner, editor, trip }: DraftProps & { trip: Trip }) {
  const alone = editor.selected.value.length === 1;
  const given = virtualOf(trip);
  const offers = likelyLeaders(trip, editor.trips.value);
  const how = useSignal<string>(alone ? (trip.coupling?.how ?? "virtual") : "mechanical");
  const leaderId = useSignal(given?.leader ?? offers[0]?.id ?? "");
  const chosenJoin = useSignal(given?.join ?? "");
  const chosenPart = useSignal(given?.part ?? "");
  const joins = useSignal<CouplingPlace>(given?.joins ?? "platform");
  const parts = useSignal<CouplingPlace>(given?.parts ?? "platform");
  const retime = useSignal(!given);

  const own = trip.calls.map((call) => call.station);
  const leader = editor.history.trips.value.get(leaderId.value.trim());
  const shared = leader ? sharedStations(trip, leader) : [];
  /** Until a station is chosen, it follows the leader that is typed. */
  const station = (chosen: { value: string }, end: number) => ({
    get value() {
      return own.includes(chosen.value) ? chosen.value : (shared.at(end) ?? own.at(end) ?? "");
    },
    set value(id: string) {
      chosen.value = id;
    },
  });
  const [join, part] = [station(chosenJoin, 0), station(chosenPart, -1)];

  const coupling = (): Coupling | null => {
    if (how.value !== "virtual") return how.value === "mechanical" ? { how: "mechanical" } : null;
    const where = { join: join.value, part: part.value, joins: joins.value, parts: parts.value };
    return { how: "virtual", leader: leaderId.value.trim(), ...where };
  };
  const apply = () => {
    const edited = editor.selected.value.map((each) => {
      const coupled = { ...each, coupling: coupling() };
      const fault = faultOf(coupled, editor.history.trips.value);
      const names = { trip: each.id, leader: leaderId.value.trim() };
      if (fault) throw new Objection(t(`pairing_fault.${fault}`, names));
      const timed =
        leader && retime.value ? inStep(editor.layout.network, coupled, leader) : coupled;
      if (!timed) throw new Objection(t("pairing_fault.times"));
      return timed;
    });
    editor.add(edited);
  };

  const kinds = (["none", "virtual", "mechanical"] as const).filter(
    (k) => alone || k !== "virtual",
  );
  const stations = [...new Set(own)].map((id) => [id, placeText(planner.line, id)] as const);
  const places = PLACES.map((place) => [place, t(`pairing_place.${place}`)] as const);
  return (
    <TaskDialog
      title={alone ? t("pairing.title_of", { trip: trip.id }) : t("pairing.title")}
      action={t("edit.apply")}
      line={planner.line}
      task={apply}
      onClose={planner.close}
    >
      <SelectField
        label={t("pairing.how")}
        value={how}
        options={kinds.map((kind) => [kind, t(`pairing.${kind}`)])}
      />
      {how.value === "virtual" && (
        <>
          <TextField
            label={t("pairing.leader")}
            value={leaderId}
            offers={offers.map(({ id }) => id)}
            required
          />
          <div class="pair">
            <SelectField label={t("pairing.join")} value={join} options={stations} />
            <SelectField label={t("pairing.joins")} value={joins} options={places} />
            <SelectField label={t("pairing.part")} value={part} options={stations} />
            <SelectField label={t("pairing.parts")} value={parts} options={places} />
          </div>
          <CheckField label={t("pairing.retime")} value={retime} />
        </>
      )}
      {how.value === "mechanical" && <p class="muted">{t("pairing.mechanical_hint")}</p>}
    </TaskDialog>
  );
}
