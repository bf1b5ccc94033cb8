import { useMemo } from "preact/hooks";
import { CameraWall } from "../cameras/CameraWall.tsx";
import { Commanding } from "../dispatch/commands/Commanding.tsx";
import { Commander } from "../dispatch/commands/commander.ts";
import { give, when } from "../dispatch/commands/offer.ts";
import { t } from "../i18n/index.ts";
import { OPERATION_TABS } from "../shared/alarms.ts";
import type { Alarm } from "../shared/frame.ts";
import { useInterlocking } from "../shared/interlocking.ts";
import { AlarmList } from "../ui/AlarmList.tsx";
import { useParameter } from "../ui/address.ts";
import { Choices } from "../ui/Choices.tsx";
import { setter } from "../ui/Fields.tsx";
import type { ScreenProps } from "../ui/Screen.tsx";
import { Depot } from "./Depot.tsx";
import { Intercom } from "./Intercom.tsx";
import { Passengers } from "./Passengers.tsx";
import { MorningPrompt, Power } from "./Power.tsx";
import { Protection } from "./Protection.tsx";
import { Actions, Panel } from "./parts.tsx";
import "./operation.css";

const TABS = { passengers: Passengers, power: Power, depot: Depot, protection: Protection };
type Tab = keyof typeof TABS;
const NAMES = Object.keys(TABS) as Tab[];

export function OperationView({ desk, line }: ScreenProps) {
  const commander = useMemo(() => new Commander(desk), [desk]);
  const interlocking = useInterlocking(desk.feed.twin, line);
  const chosen = useParameter("tab", NAMES);
  const frame = desk.feed.frame.value;
  if (!interlocking || !frame) return <p class="blank muted">{t("app.loading")}</p>;
  const post = { commander, situation: { line, interlocking, frame } };
  const tab = (chosen.value || "passengers") as Tab;
  const Shown = TABS[tab];
  const follow = ({ code }: Alarm) => {
    const wanted = OPERATION_TABS[code];
    return wanted ? () => setter(chosen)(wanted) : null;
  };
  const nameOf = (name: Tab) => {
    const count = frame.alarms.filter(({ code }) => OPERATION_TABS[code] === name).length;
    return t(`operation.${name}`) + (count ? ` (${count})` : "");
  };
  const closeAll = when(frame.cameras.length, give({ kind: "camera.close" }, t("cctv.close_all")));
  return (
    <main class="operation">
      <div class="column">
        <MorningPrompt {...post} />
        <Panel
          title={t("cctv.title")}
          tools={<Actions {...post} subject={null} offers={closeAll} />}
        >
          <CameraWall desk={desk} line={line} frame={frame} />
          {frame.cameras.length === 0 && <p class="muted">{t("cctv.none")}</p>}
        </Panel>
        <Choices
          label={t("operation.title")}
          options={NAMES.map((name) => [name, nameOf(name)] as const)}
          value={tab}
          onChoose={setter(chosen)}
        />
        <Shown {...post} />
      </div>
      <aside class="column">
        <Intercom {...post} />
        <AlarmList line={line} alarms={frame.alarms} follow={follow} />
      </aside>
      <Commanding {...post} />
    </main>
  );
}
