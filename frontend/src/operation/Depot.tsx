import { inspectionOffers, shedDoorOffers } from "../dispatch/commands/installations.ts";
import { wakeOffers } from "../dispatch/commands/vehicle.ts";
import { sectorState, shedDoorText, washText } from "../dispatch/installations.ts";
import { t } from "../i18n/index.ts";
import type { TrainView } from "../shared/frame.ts";
import { isShed, type Sector, sectorAt } from "../shared/line.ts";
import { shedOf } from "../shared/linked.ts";
import { airText, onOff, workText } from "../shared/vehicle.ts";
import { activityText, joined, sectorText } from "../shared/wording.ts";
import { Actions, Cell, Panel, type Post, Table } from "./parts.tsx";

const STAGES = ["power_on", "self_test", "static_test", "dynamic_test"];

function TrainRow({ train, ...post }: Post & { train: TrainView }) {
  const { line } = post.situation;
  const { id, activity, brake, wake_stage, maintenance } = train;
  const sector = sectorAt(line, train.section);
  const stage = STAGES.indexOf(wake_stage ?? "");
  const state = maintenance ? t("setting.train.maintenance") : activityText(train);
  const failed = wake_stage === "failed" || (brake && !wake_stage);
  return (
    <tr data-train={id} class={activity === "asleep" ? "muted" : ""}>
      <th>{id}</th>
      <td class="place">{train.berth ?? (sector && sectorText(line, sector.id))}</td>
      <td class={`stage ${maintenance ? "caution" : failed ? "error" : ""}`}>
        {state} {stage >= 0 && <progress max={STAGES.length} value={stage + 0.5} />}
      </td>
      <Cell reading={[workText(train), train.state_ordered && "caution"]} />
      <td>{onOff(train.lights)}</td>
      <td>{airText(train)}</td>
      <td>
        <Actions {...post} subject={{ kind: "train", id }} offers={wakeOffers(train)} menu />
      </td>
    </tr>
  );
}

function ShedRow({ shed, ...post }: Post & { shed: Sector }) {
  const { situation } = post;
  const { id, kind, sections } = shed;
  const view = shedOf(situation.frame, id);
  const trains = situation.frame.trains.filter(({ section }) => sections.includes(section ?? ""));
  return (
    <tr data-shed={id}>
      <th>{sectorText(situation.line, id)}</th>
      <Cell reading={shedDoorText(view)} />
      <td>{trains.map((train) => train.id).join(" ") || "–"}</td>
      <Cell reading={kind === "wash" ? washText(view) : [null, false]} />
      <Cell reading={sectorState(situation, shed)} />
      <td>
        <Actions
          {...post}
          subject={{ kind: "sector", id }}
          offers={shedDoorOffers(situation, id)}
          menu
        />
      </td>
    </tr>
  );
}

export function Depot(post: Post) {
  const { line, frame } = post.situation;
  const { inspection, inspector } = frame.settings;
  return (
    <>
      <Panel
        title={t("panel.trains")}
        tools={<Actions {...post} subject={null} offers={inspectionOffers(post.situation)} />}
      >
        {inspection && (
          <p>{joined([t("state.inspection"), inspector ?? t("offer.first_train")])}</p>
        )}
        <Table
          columns={[
            "argument.train",
            "operation.where",
            "train.state",
            "argument.state",
            "part.lights",
            "part.air_conditioning",
          ]}
        >
          {frame.trains.map((train) => (
            <TrainRow key={train.id} {...post} train={train} />
          ))}
        </Table>
      </Panel>
      <Panel title={t("operation.sheds")}>
        <Table
          columns={["argument.shed", "state.shed_door", "panel.trains", "state.wash", "state.also"]}
        >
          {line.sectors.filter(isShed).map((shed) => (
            <ShedRow key={shed.id} {...post} shed={shed} />
          ))}
        </Table>
      </Panel>
    </>
  );
}
