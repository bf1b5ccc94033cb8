/** The commands of the register page, each behind a button for the roles that may give it. */

import { useSignal } from "@preact/signals";
import type { ComponentChildren } from "preact";
import { type Key, t } from "../i18n/index.ts";
import type { Command } from "../shared/api.ts";
import { TextField } from "../ui/Fields.tsx";
import { Objection, TaskDialog } from "../ui/TaskDialog.tsx";
import type { AssetProps } from "./AssetPage.tsx";
import type { RegisterProps } from "./AssetsView.tsx";
import { assetName } from "./words.ts";

const VERSION = /^[0-9A-Za-z][0-9A-Za-z.+_-]{0,31}$/;
const WEEK_S = 7 * 86_400;

function numberIn(text: string, least: number, most: number): number {
  const value = text.trim() ? Number(text.normalize("NFKC")) : Number.NaN;
  if (value >= least && value <= most) return value;
  throw new Objection(t("assets.bad_number", { least, most }));
}

function optionalIn(text: string, least: number, most: number): number | null {
  return text.trim() ? numberIn(text, least, most) : null;
}

function versionIn(text: string): string {
  if (VERSION.test(text.trim())) return text.trim();
  throw new Objection(t("assets.bad_version"));
}

interface AskProps extends RegisterProps {
  kind: Command["kind"] & `${"fault" | "asset"}.${string}`;
  label: string;
  children: ComponentChildren;
  command(): Command;
}

function Ask({ desk, line, refresh, kind, label, command, children }: AskProps) {
  const open = useSignal(false);
  const show = (shown: boolean) => () => {
    open.value = shown;
  };
  if (!desk.may(kind)) return null;
  const title = t(`command.${kind}` as Key);
  return (
    <>
      <button type="button" onClick={show(true)}>
        {label}
      </button>
      {open.value && (
        <TaskDialog
          title={title}
          action={title}
          line={line}
          look={kind.startsWith("fault") ? "danger" : "primary"}
          task={() => desk.give(command()).then(refresh)}
          onClose={show(false)}
        >
          {children}
        </TaskDialog>
      )}
    </>
  );
}

export function AssetCommands(props: AssetProps) {
  const { line, register, condition, asset } = props;
  const seconds = useSignal("");
  const hours = useSignal("6");
  const version = useSignal(condition.software[asset.id] ?? asset.software ?? "");
  const wears = Object.keys(condition.wearing).some((id) => register.chain(id).includes(asset));
  const name = <p>{assetName(line, asset)}</p>;
  return (
    <>
      {asset.software && (
        <Ask
          {...props}
          kind="asset.software"
          label={t("assets.set_version")}
          command={() => ({
            kind: "asset.software",
            asset: asset.id,
            version: versionIn(version.value),
          })}
        >
          {name}
          <TextField label={t("argument.version")} value={version} />
        </Ask>
      )}
      {asset.measured && (
        <Ask
          {...props}
          kind="fault.wear"
          label={t("assets.degrade")}
          command={() => ({
            kind: "fault.wear",
            asset: asset.id,
            hours: numberIn(hours.value, 0.1, 8760),
          })}
        >
          {name}
          <TextField label={t("assets.wear_hours")} value={hours} />
        </Ask>
      )}
      {asset.subsystem && !condition.failed.includes(asset.id) && (
        <Ask
          {...props}
          kind="fault.asset"
          label={t("assets.fail")}
          command={() => ({
            kind: "fault.asset",
            asset: asset.id,
            seconds: optionalIn(seconds.value, 1, WEEK_S),
          })}
        >
          {name}
          <TextField label={t("assets.fail_seconds")} value={seconds} />
        </Ask>
      )}
      {(wears || register.states(condition).has(asset.id)) && (
        <Ask
          {...props}
          kind="asset.repair"
          label={t("assets.repair")}
          command={() => ({ kind: "asset.repair", asset: asset.id })}
        >
          {name}
          <p class="muted">{t("assets.repair_help")}</p>
        </Ask>
      )}
    </>
  );
}

/** Who may not set the rates still sees that they are on. */
export function RandomFaults(props: RegisterProps) {
  const { rates } = props.condition;
  const scale = useSignal(String(rates.scale || 1));
  const minutes = useSignal(String(rates.minutes ?? ""));
  const label = t(rates.scale ? "assets.random_on" : "assets.random_off", { scale: rates.scale });
  if (!props.desk.may("fault.rates")) return rates.scale ? <p class="caution">{label}</p> : null;
  const command = (): Command => ({
    kind: "fault.rates",
    scale: numberIn(scale.value, 0, 1000),
    mtbf_h: rates.mtbf_h,
    minutes: optionalIn(minutes.value, 1, 1440),
  });
  return (
    <Ask {...props} kind="fault.rates" label={label} command={command}>
      <p class="muted">{t("assets.random_help")}</p>
      <TextField label={t("argument.scale")} value={scale} />
      <TextField label={t("assets.random_minutes")} value={minutes} />
    </Ask>
  );
}
