import { t, term } from "../i18n/index.ts";
import { usePolled } from "../network/polling.ts";
import { said } from "../sandbox/scenario.ts";
import { get } from "../shared/api.ts";
import { momentText } from "../shared/wording.ts";
import type { ScreenProps } from "../ui/Screen.tsx";
import { addressOf } from "../ui/Views.tsx";
import { Catalogue } from "./Catalogue.tsx";
import { Panel } from "./Panel.tsx";
import { Results } from "./Results.tsx";
import type { SessionEntry } from "./session.ts";
import { rolesText } from "./words.ts";

const POLL_MS = 2000;
const STAFF = ["instructor", "admin"];
const UNDER_WAY = ["preparing", "briefing", "running"];

function Invitation({ session, user }: { session: SessionEntry; user: string }) {
  const { id, title, phase, instructor, seats, source } = session;
  const seat = seats.find((each) => each.user === user);
  const action = instructor === user ? "console" : seat ? "join" : "watch";
  const address =
    action === "watch" && phase !== "preparing" && session.twin
      ? addressOf(session.twin, "/diagram")
      : addressOf(source, "/training", { session: `${id}` });
  return (
    <li>
      <div class="grow">
        <strong>{said(title)}</strong> · {term("drill_phase", phase)}
        <p class="muted">
          {t("training.set_up_by", { instructor, time: momentText(session.created_at) })} ·{" "}
          {seats.map((each) => each.user).join(", ")}
        </p>
        {seat && <p>{t("drill_bar.role", { roles: rolesText(seat.roles) })}</p>}
      </div>
      <a class="action" href={address}>
        {t(`training.${action}`)}
      </a>
    </li>
  );
}

export function Lobby({ desk, line }: ScreenProps) {
  const me = desk.feed.me.value;
  const sessions = usePolled(
    () => get<SessionEntry[]>("training/sessions?limit=50"),
    POLL_MS,
  ).value;
  if (!me || !sessions) return <p class="blank muted">{t("app.loading")}</p>;
  const staff = STAFF.includes(me.role);
  const open = sessions.filter(({ phase }) => UNDER_WAY.includes(phase));
  return (
    <>
      <Panel title={t(staff ? "training.under_way" : "training.invitations")} padded>
        {open.length === 0 && (
          <p class="muted">{t(staff ? "training.none_under_way" : "training.no_invitation")}</p>
        )}
        <ul class="rows">
          {open.map((session) => (
            <Invitation key={session.id} session={session} user={me.name} />
          ))}
        </ul>
      </Panel>
      {staff && <Catalogue desk={desk} line={line} />}
      <Results desk={desk} staff={staff} />
    </>
  );
}
