/** The drills that an instructor can set up. */

import { useSignal } from "@preact/signals";
import { t } from "../i18n/index.ts";
import { said, type Text } from "../sandbox/scenario.ts";
import { get, send } from "../shared/api.ts";
import { useLoaded } from "../shared/loading.ts";
import { useParameter } from "../ui/address.ts";
import { setter } from "../ui/Fields.tsx";
import type { ScreenProps } from "../ui/Screen.tsx";
import { TaskDialog } from "../ui/TaskDialog.tsx";
import { addressOf } from "../ui/Views.tsx";
import { Panel } from "./Panel.tsx";
import { checked, SeatFields } from "./SeatFields.tsx";
import type { Seating, Session } from "./session.ts";
import { rolesText } from "./words.ts";

interface Drill {
  key: string;
  valid: boolean;
  title: Text;
  briefing: Text;
  roles: string[];
  limit_s: number;
}

function SetUpDialog({
  desk,
  line,
  drill,
  onClose,
}: ScreenProps & { drill: Drill; onClose(): void }) {
  const { twin } = desk.feed;
  const seats = useSignal<Seating[]>([{ user: "", roles: drill.roles }]);
  const open = async () => {
    const path = `twins/${encodeURIComponent(twin)}/training/sessions`;
    const answer = await send("POST", path, { drill: drill.key, seats: checked(seats.value) });
    const session: Session = await answer.json();
    location.assign(addressOf(twin, "/training", { session: `${session.id}` }));
  };
  return (
    <TaskDialog
      title={said(drill.title)}
      action={t("training.invite")}
      line={line}
      wide
      task={open}
      onClose={onClose}
    >
      <p class="muted">{t("training.set_up_hint")}</p>
      <SeatFields seats={seats} needed={drill.roles} />
    </TaskDialog>
  );
}

export function Catalogue({ desk, line }: ScreenProps) {
  const drills = useLoaded(() => get<Drill[]>("drills"), [])?.filter(({ valid }) => valid) ?? [];
  const chosen = useParameter("drill");
  const drill = drills.find(({ key }) => key === chosen.value);
  const editor = (query?: Record<string, string>) => addressOf(desk.feed.twin, "/drills", query);
  return (
    <Panel
      title={t("training.drills")}
      tools={<a href={editor()}>{t("training.editor")}</a>}
      padded
    >
      <ul class="drills">
        {drills.map(({ key, title, briefing, roles, limit_s }) => (
          <li key={key}>
            <h3>{said(title)}</h3>
            <p class="muted">
              {t("unit.min", { min: Math.ceil(limit_s / 60) })} · {rolesText(roles)}
            </p>
            <p class="grow">{said(briefing)}</p>
            <div class="toolbar">
              <button type="button" class="primary" onClick={() => setter(chosen)(key)}>
                {t("training.set_up")}
              </button>
              <a href={editor({ drill: key })}>{t("training.edit")}</a>
            </div>
          </li>
        ))}
      </ul>
      {drill && <SetUpDialog {...{ desk, line, drill }} onClose={() => setter(chosen)("")} />}
    </Panel>
  );
}
