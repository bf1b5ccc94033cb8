/** Who the trainees are, and the roles of each. */

import type { Signal } from "@preact/signals";
import { t, term } from "../i18n/index.ts";
import { get } from "../shared/api.ts";
import { useLoaded } from "../shared/loading.ts";
import { CheckField, type Options, Select, setter } from "../ui/Fields.tsx";
import { Icon } from "../ui/Icon.tsx";
import { Objection } from "../ui/TaskDialog.tsx";
import type { Seating } from "./session.ts";
import { rolesText } from "./words.ts";

/** twin/training/model.py and backend/training/sessions.py */
const ROLES = [
  "dispatcher",
  "vehicle_dispatcher",
  "passenger_dispatcher",
  "depot_dispatcher",
  "station_operator",
  "maintainer",
];
const MOST_SEATS = 12;

export function useAccounts(wanted = true): string[] {
  const load = () => (wanted ? get<{ name: string }[]>("training/accounts") : null);
  return useLoaded(load, [wanted])?.map(({ name }) => name) ?? [];
}

/** The seats, unless one lacks its user or its roles. */
export function checked(seats: Seating[]): Seating[] {
  const number = 1 + seats.findIndex(({ user, roles }) => !user || roles.length === 0);
  if (number) throw new Objection(t("training.seat_incomplete", { number }));
  return seats;
}

interface RowProps {
  label: string;
  seat: Seating;
  users: Options;
  /** Null removes it. */
  onChange(seat: Seating | null): void;
  removable: boolean;
}

function Row({ label, seat, users, onChange, removable }: RowProps) {
  const held = (role: string) => ({
    get value() {
      return seat.roles.includes(role);
    },
    set value(on) {
      const roles = ROLES.filter((each) => (each === role ? on : seat.roles.includes(each)));
      onChange({ ...seat, roles });
    },
  });
  return (
    <fieldset class="seat" aria-label={label}>
      <Select
        label={t("training.trainee")}
        options={[["", t("training.choose_user")], ...users]}
        value={seat.user}
        onChoose={(user) => onChange({ ...seat, user })}
      />
      <div>
        {ROLES.map((role) => (
          <CheckField key={role} label={term("role", role)} value={held(role)} />
        ))}
      </div>
      <button
        type="button"
        aria-label={t("training.remove_seat")}
        disabled={!removable}
        onClick={() => onChange(null)}
      >
        <Icon name="close" />
      </button>
    </fieldset>
  );
}

export function SeatFields({ seats, needed }: { seats: Signal<Seating[]>; needed: string[] }) {
  const [accounts, all] = [useAccounts(), seats.value];
  const unfilled = needed.filter((role) => !all.some(({ roles }) => roles.includes(role)));
  const free = (seat: Seating) =>
    accounts.filter((name) => all.every((other) => other === seat || other.user !== name));
  return (
    <>
      {all.map((seat, i) => (
        <Row
          key={i}
          label={t("training.seat", { number: i + 1 })}
          seat={seat}
          users={free(seat).map((name) => [name, name])}
          removable={all.length > 1}
          onChange={(changed) => setter(seats)(all.toSpliced(i, 1, ...(changed ? [changed] : [])))}
        />
      ))}
      <div class="toolbar">
        <button
          type="button"
          disabled={all.length >= MOST_SEATS}
          onClick={() => setter(seats)([...all, { user: "", roles: unfilled }])}
        >
          {t("training.add_seat")}
        </button>
        <p class="caution" role="status">
          {unfilled.length > 0 && t("training.unfilled", { roles: rolesText(unfilled) })}
        </p>
      </div>
    </>
  );
}
