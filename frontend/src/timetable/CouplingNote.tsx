import { t } from "../i18n/index.ts";
import type { Line } from "../shared/line.ts";
import { followersOf } from "./coupling.ts";
import type { Trip } from "./trip.ts";
import { couplingText } from "./words.ts";

interface Props {
  line: Line;
  trip: Trip;
  trips: ReadonlyMap<string, Trip>;
  onSelect?(ids: string[]): void;
}

/** With whom and where a trip runs coupled, if it does. */
export function CouplingNote({ line, trip, trips, onSelect }: Props) {
  const followers = followersOf(trips.values(), trip.id).map(({ id }) => id);
  if (!trip.coupling && !followers.length) return null;
  const leader = trips.get(trip.coupling?.leader ?? "");
  const partners = leader ? [leader.id] : followers;
  const alone = trip.coupling?.how === "virtual" && !leader;
  return (
    <p class={`coupling-note ${alone ? "caution" : "muted"}`}>
      {alone
        ? t("pairing.no_leader", { leader: trip.coupling?.leader ?? "" })
        : couplingText(line, trip) || t("pairing.leads", { trips: followers.join(", ") })}{" "}
      {onSelect && partners.length > 0 && (
        <button type="button" onClick={() => onSelect([trip.id, ...partners])}>
          {t("pairing.select")}
        </button>
      )}
    </p>
  );
}
