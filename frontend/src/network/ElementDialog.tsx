import { useSignal } from "@preact/signals";
import { useRef } from "preact/hooks";
import { t, term } from "../i18n/index.ts";
import type { Desk } from "../shared/desk.ts";
import type { Line } from "../shared/line.ts";
import { Dialog } from "../ui/Dialog.tsx";
import { Facts } from "../ui/Facts.tsx";
import { SelectField } from "../ui/Fields.tsx";
import type { Fact } from "../ui/fact.ts";
import { TaskDialog } from "../ui/TaskDialog.tsx";
import { addressOf } from "../ui/Views.tsx";
import type { ElementHealth, NetworkHealth } from "./api.ts";
import { DurationField, secondsOf } from "./FaultDialog.tsx";
import { Judged } from "./Judged.tsx";
import { unitOf } from "./measures.ts";
import { conditionsOf, conditionText, percentText } from "./words.ts";

const OF_A_CELL = ["rsrp_dbm", "sinr_db", "delay_p95_ms", "loss"] as const;

interface Props {
  desk: Desk;
  line: Line;
  health: NetworkHealth;
  element: ElementHealth;
  onClose(): void;
}

function About({ desk, line, health, element: { id, kind, cause } }: Props) {
  const condition = conditionsOf(line, health).get(id) ?? "working";
  const facts: Fact[] = [
    ["train.state", conditionText(condition), condition !== "working" && "error"],
  ];
  if (cause) facts.push(["net.cause", cause]);
  const cell = health.cells.find((cell) => cell.id === id);
  if (cell) {
    const served = health.trains.filter(({ links }) => links.some((link) => link.cell === id));
    facts.push(
      ["net.serving", served.map((train) => train.id).join(", ") || null],
      ["net.load", percentText(cell.load)],
      ...OF_A_CELL.map(
        (measure): Fact => [
          `measure.${measure}`,
          <>
            <Judged measure={measure} value={cell.today[measure]} limits={health.limits.link} />{" "}
            {unitOf(measure)}
          </>,
        ],
      ),
    );
  }
  return (
    <>
      <Facts facts={facts} />
      {(kind === "cell" || kind === "site") && (
        <p class="muted">
          {cell && `${t("net.simulated_today")} · `}
          <a href={addressOf(desk.feed.twin, "", { show: id })}>{t("net.show_mast")}</a>
        </p>
      )}
    </>
  );
}

/** Says how an element is, and offers to fail it or to restore it. */
export function ElementDialog(props: Props) {
  const { desk, line, health, element, onClose } = props;
  const { id, kind } = element;
  const target = useSignal(id);
  const seconds = useSignal("");
  const title = `${term("element", kind)} ${id}`;
  const site = line.cells.find((cell) => cell.id === id)?.site;
  const faults = health.faults.filter(({ command }) =>
    command.kind === "radio.outage"
      ? command.network === id
      : command.kind === "radio.failure" && [id, site].includes(command.element),
  );
  // If the fault ends meanwhile, Restore must not turn into Fail under the pointer.
  const restoring = useRef(false);
  restoring.current ||= faults.length > 0;
  const failed = restoring.current;
  if (!desk.may("radio.failure") || !desk.feed.live.value) {
    return (
      <Dialog title={title} onClose={onClose}>
        <About {...props} />
      </Dialog>
    );
  }
  const restore = async () => {
    for (const fault of faults) await desk.give({ kind: "radio.restore", fault: fault.id });
  };
  const fail = () =>
    desk.give({
      seconds: secondsOf(seconds.value),
      ...(kind === "network"
        ? { kind: "radio.outage", network: id }
        : { kind: "radio.failure", element: target.value }),
    });
  return (
    <TaskDialog
      title={title}
      action={t(failed ? "faults.restore" : "faults.fail")}
      look={failed ? "primary" : "danger"}
      line={line}
      task={failed ? restore : fail}
      onClose={onClose}
    >
      <About {...props} />
      {!failed && (
        <>
          <div class="fields">
            {site && (
              <SelectField
                label={t("net.element")}
                value={target}
                options={[
                  [id, title],
                  [site, `${t("element.site")} ${site}`],
                ]}
              />
            )}
            <DurationField value={seconds} />
          </div>
          <p class="muted">{t("faults.warning")}</p>
        </>
      )}
    </TaskDialog>
  );
}
