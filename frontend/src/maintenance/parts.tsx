/** The small parts that the tabs share. */

import { useSignal } from "@preact/signals";
import type { ComponentChildren } from "preact";
import { type Key, t } from "../i18n/index.ts";
import type { ApiError } from "../shared/api.ts";
import { failureText } from "../shared/wording.ts";
import { TextField } from "../ui/Fields.tsx";
import { Headings } from "../ui/VirtualTable.tsx";
import "../ui/records.css";

const MOST_LETTERS = 2000;

interface RemarkProps {
  label: string;
  value: { value: string };
  required?: boolean;
}

export function RemarkField({ label, value, required }: RemarkProps) {
  return (
    <label class="field">
      {label}
      <textarea
        rows={2}
        maxLength={MOST_LETTERS}
        required={required}
        value={value.value}
        onInput={(event) => {
          value.value = event.currentTarget.value;
        }}
      />
    </label>
  );
}

export function Waiting({ refusal }: { refusal: ApiError | null }) {
  return <p class="blank muted">{refusal ? failureText(null, refusal) : t("app.loading")}</p>;
}

interface TableProps {
  label: Key;
  headings: Key[];
  children: ComponentChildren[];
}

export function Table({ label, headings, children }: TableProps) {
  return (
    <>
      <table class="records" aria-label={t(label)}>
        <Headings names={headings.map((name) => t(name))} />
        <tbody>{children}</tbody>
      </table>
      {children.length === 0 && <p class="blank muted">{t("upkeep.nothing")}</p>}
    </>
  );
}

export function OrderLink({ id, onShow }: { id: number; onShow(id: number): void }) {
  return (
    <button type="button" class="link" onClick={() => onShow(id)}>
      #{id}
    </button>
  );
}

/** Says that the page is narrowed to an asset, and widens it again. */
export function Narrowed({ asset }: { asset: { value: string } }) {
  const widen = () => {
    asset.value = "";
  };
  return asset.value ? (
    <button type="button" aria-pressed="true" title={t("upkeep.widen")} onClick={widen}>
      {asset.value} ×
    </button>
  ) : null;
}

/** A plan's or a part's names, as they are being edited. */
export function useNames(named?: { name: string; name_zh: string }) {
  const [name, chinese] = [useSignal(named?.name ?? ""), useSignal(named?.name_zh ?? "")];
  return { name, chinese, values: () => ({ name: name.value, name_zh: chinese.value }) };
}

export function NameFields({ names }: { names: ReturnType<typeof useNames> }) {
  return (
    <>
      <TextField label={t("upkeep.name")} value={names.name} required maxLength={200} />
      <TextField label={t("upkeep.name_zh")} value={names.chinese} maxLength={200} />
    </>
  );
}
