import { useSignal } from "@preact/signals";
import type { ComponentChildren } from "preact";
import { type Key, t } from "../i18n/index.ts";
import { ApiError, send } from "../shared/api.ts";
import { Objection, TaskDialog } from "../ui/TaskDialog.tsx";
import { Headings } from "../ui/VirtualTable.tsx";
import "../ui/records.css";
import { isStopped, LATE_S, milliseconds, type Status, size, type TwinStatus } from "./status.ts";

interface TableProps {
  title: Key;
  headings: Key[];
  children: ComponentChildren;
}

function Table({ title, headings, children }: TableProps) {
  return (
    <section class="panel">
      <h2>{t(title)}</h2>
      <div class="scroll">
        <table class="records" aria-label={t(title)}>
          <Headings names={headings.map((name) => t(name))} />
          <tbody>{children}</tbody>
        </table>
      </div>
    </section>
  );
}

function workerName({ workers }: Status, id: string | null): string {
  const worker = workers.find((each) => each.id === id);
  return worker ? `${worker.name}:${worker.pid}` : t("status.nobody");
}

function Timing({ seconds }: { seconds: number | null }) {
  return <td class={(seconds ?? 0) > LATE_S ? "trouble" : ""}>{milliseconds(seconds)}</td>;
}

function SwitchButton({ status, twin }: { status: Status; twin: TwinStatus }) {
  const asking = useSignal(false);
  const switchOver = () =>
    send("POST", `twins/${encodeURIComponent(twin.id)}/switchover`).catch((error) => {
      const alone = error instanceof ApiError && error.status === 409;
      throw alone ? new Objection(t("status.twin_alone", { twin: twin.id })) : error;
    });
  return (
    <>
      <button
        type="button"
        disabled={!twin.standby || twin.switching}
        onClick={() => (asking.value = true)}
      >
        {t("status.switch")}
      </button>
      {asking.value && (
        <TaskDialog
          title={t("status.switch")}
          action={t("status.switch")}
          line={null}
          task={switchOver}
          onClose={() => (asking.value = false)}
        >
          <p>
            {t("status.switch_note", { twin: twin.id, worker: workerName(status, twin.standby) })}
          </p>
        </TaskDialog>
      )}
    </>
  );
}

const TWIN_HEADINGS: Key[] = [
  "status.twin",
  "status.state",
  "status.holder",
  "status.standby",
  "status.tick_lag",
  "status.frame_time",
  "status.frame_delay",
  "status.viewers",
];

export function Twins({ status, maySwitch }: { status: Status; maySwitch: boolean }) {
  const headings: Key[] = maySwitch ? [...TWIN_HEADINGS, "status.action"] : TWIN_HEADINGS;
  return (
    <Table title="status.twins" headings={headings}>
      {status.twins.map((twin) => (
        <tr key={twin.id}>
          <td>
            <a href={`/twins/${encodeURIComponent(twin.id)}`}>{twin.id}</a>
          </td>
          <td class={isStopped(twin) ? "trouble" : ""}>
            {t(isStopped(twin) ? "status.stopped" : "status.running")}
          </td>
          <td>{workerName(status, twin.holder)}</td>
          <td>
            {workerName(status, twin.standby)}{" "}
            {twin.standby && (
              <span class="muted">{t(twin.warm ? "status.warm" : "status.cold")}</span>
            )}
          </td>
          <Timing seconds={twin.tick_lag_s} />
          <Timing seconds={twin.frame_time_s} />
          <Timing seconds={twin.frame_delay_s} />
          <td>{status.broker ? twin.viewers : "–"}</td>
          {maySwitch && (
            <td>
              <SwitchButton status={status} twin={twin} />
            </td>
          )}
        </tr>
      ))}
    </Table>
  );
}

export function Workers({ status }: { status: Status }) {
  const twinsOf = (id: string, part: "holder" | "standby") =>
    status.twins.flatMap((twin) => (twin[part] === id ? twin.id : [])).join(", ") || "–";
  return (
    <Table
      title="status.workers"
      headings={["status.process", "status.state", "status.holds", "status.stands_by"]}
    >
      {status.workers.map(({ id, alive, silent_s }) => (
        <tr key={id}>
          <td>{workerName(status, id)}</td>
          <td class={alive ? "" : "trouble"}>
            {alive ? t("status.running") : t("status.silent", { seconds: Math.round(silent_s) })}
          </td>
          <td>{twinsOf(id, "holder")}</td>
          <td>{twinsOf(id, "standby")}</td>
        </tr>
      ))}
    </Table>
  );
}

export function Processes({ status }: { status: Status }) {
  return (
    <Table
      title="status.processes"
      headings={["status.process", "status.memory", "status.viewers"]}
    >
      {status.processes.map(({ name, memory_bytes, viewers }) => (
        <tr key={name}>
          <td>{name}</td>
          <td>{size(memory_bytes)}</td>
          <td>{viewers || "–"}</td>
        </tr>
      ))}
    </Table>
  );
}
