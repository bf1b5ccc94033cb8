import { t, term } from "../i18n/index.ts";
import { said } from "../sandbox/scenario.ts";
import type { Problem } from "../shared/api.ts";
import { joined } from "../shared/wording.ts";
import type { Options } from "../ui/Fields.tsx";
import type { Vocabulary } from "./api.ts";
import { Cards, ProblemLines } from "./Cards.tsx";
import { Commands } from "./Commands.tsx";
import {
  field,
  listOf,
  namesIn,
  type Slot,
  type Table,
  tableOf,
  textOf,
  wordOf,
} from "./document.ts";
import { Bilingual, Entry, Flag, Pick, plain, Several } from "./inputs.tsx";

interface Props {
  drill: Slot;
  vocabulary: Vocabulary;
}

interface CardProps extends Props {
  card: Slot;
}

/** The label and the value of a field. Its words stand under its name in the file, or under `words`. */
function bound(slot: Slot, name: string, words = name) {
  return { label: term("drill_field", words), slot: field(slot, name) };
}

function roleOptions(roles: unknown[]): Options {
  return roles.map(wordOf).map((role) => [role, term("role", role)]);
}

function cuesOf(drill: Slot): string[] {
  return namesIn(tableOf(drill.value).step, "cue");
}

function General({ drill, vocabulary }: Props) {
  const sites = Object.entries(vocabulary.sites).map(
    ([name, what]) => [name, `${name} · ${said(what)}`] as const,
  );
  return (
    <>
      <Bilingual {...bound(drill, "title")} />
      <Bilingual {...bound(drill, "briefing")} rows={4} />
      <Several {...bound(drill, "roles")} options={roleOptions(vocabulary.roles)} />
      <div class="fields">
        <Entry {...bound(drill, "limit")} sort="number" />
        <Entry {...bound(drill, "pass_mark")} sort="number" placeholder="80" />
        <Entry {...bound(drill, "slip_penalty")} sort="number" placeholder="5" />
      </div>
      <div class="pair">
        <Pick {...bound(drill, "site")} options={[["", t("drill_editor.no_site")], ...sites]} />
        <Entry {...bound(drill, "start")} placeholder="arrives - 30" />
      </div>
    </>
  );
}

function StepFields({ card, vocabulary }: CardProps) {
  const causesFirst = vocabulary.commands.toSorted((a, b) => Number(b.cause) - Number(a.cause));
  return (
    <>
      <div class="fields">
        <Entry {...bound(card, "after", "step_after")} sort="number" placeholder="0" />
        <Entry {...bound(card, "cue", "step_cue")} />
        <Flag {...bound(card, "hurry")} />
      </div>
      <Entry {...bound(card, "when", "step_when")} placeholder={t("drill_editor.optional")} />
      <Commands {...bound(card, "do", "step_do")} forms={causesFirst} />
      <Bilingual {...bound(card, "caption")} rows={2} />
    </>
  );
}

function RuleFields({ card, vocabulary }: CardProps) {
  const forms = vocabulary.commands.filter(({ roles }) => roles.length);
  return (
    <>
      <div class="pair">
        <Entry {...bound(card, "id")} />
        <Entry {...bound(card, "clause")} />
      </div>
      <Bilingual {...bound(card, "text")} />
      <Bilingual {...bound(card, "why")} rows={2} />
      <Commands {...bound(card, "do")} forms={forms} patterns />
    </>
  );
}

function CuePick({ card, drill }: CardProps) {
  const options: Options = [["", t("drill_editor.from_start")], ...plain(cuesOf(drill))];
  return <Pick {...bound(card, "cue")} options={options} />;
}

function RequiredFields({ index, ...props }: CardProps & { index: number }) {
  const { card, drill } = props;
  const { roles, required } = tableOf(drill.value);
  const above = namesIn(listOf(required).slice(0, index), "id");
  return (
    <>
      <RuleFields {...props} />
      <div class="fields">
        <CuePick {...props} />
        <Entry {...bound(card, "within")} sort="number" placeholder={t("drill_editor.optional")} />
        <Entry {...bound(card, "points")} sort="number" placeholder="10" />
        <Flag {...bound(card, "vital")} />
      </div>
      <Several {...bound(card, "roles", "required_roles")} options={roleOptions(listOf(roles))} />
      <Several {...bound(card, "after")} options={plain(above)} />
    </>
  );
}

function ForbiddenFields(props: CardProps) {
  const { card, drill } = props;
  const ends = plain([...cuesOf(drill), ...namesIn(tableOf(drill.value).required, "id")]);
  return (
    <>
      <RuleFields {...props} />
      <div class="fields">
        <CuePick {...props} />
        <Pick {...bound(card, "before")} options={[["", t("drill_editor.to_end")], ...ends]} />
        <Entry {...bound(card, "penalty")} sort="number" placeholder="20" />
        <Flag {...bound(card, "fatal")} usual />
      </div>
      <Entry {...bound(card, "when")} placeholder={t("drill_editor.optional")} />
    </>
  );
}

function stepSummary({ cue, caption, when, after, do: commands }: Table): string {
  const kinds = namesIn(commands, "kind").map((kind) => term("command", kind));
  const wait = wordOf(when) || (after ? `+${wordOf(after)} s` : "");
  return joined([cue && `[${wordOf(cue)}]`, ...kinds, said(textOf(caption)) || wait]) ?? "";
}

function ruleSummary({ id, text }: Table): string {
  return said(textOf(text)) || wordOf(id);
}

export function DrillForm({
  problems,
  open,
  ...props
}: Props & { problems: Problem[]; open: { value: string } }) {
  const list = (kind: "step" | "required" | "forbidden") => ({
    kind,
    slot: field(props.drill, kind),
    summary: kind === "step" ? stepSummary : ruleSummary,
    problems,
    open,
  });
  return (
    <>
      <section data-place="file">
        <General {...props} />
        <ProblemLines problems={problems.filter(({ place }) => place === "file")} />
      </section>
      <Cards {...list("step")}>{(card) => <StepFields card={card} {...props} />}</Cards>
      <Cards {...list("required")}>
        {(card, index) => <RequiredFields card={card} index={index} {...props} />}
      </Cards>
      <Cards {...list("forbidden")}>{(card) => <ForbiddenFields card={card} {...props} />}</Cards>
      <p class="muted">{t("drill_editor.rest_in_text")}</p>
    </>
  );
}
