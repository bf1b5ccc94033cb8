import { useSignal } from "@preact/signals";
import { t, term } from "../i18n/index.ts";
import { planApi } from "../plan/api.ts";
import { useInterlocking } from "../shared/interlocking.ts";
import type { Line } from "../shared/line.ts";
import { useLoaded } from "../shared/loading.ts";
import { clockText, parseClock } from "../shared/time.ts";
import { dateText, momentText } from "../shared/wording.ts";
import { type Options, Select, setter, TextField } from "../ui/Fields.tsx";
import { Objection, TaskDialog } from "../ui/TaskDialog.tsx";
import { MOST_OPTIONS, type OriginEntry } from "./api.ts";
import { OptionCard } from "./OptionCard.tsx";
import { StepDialog } from "./StepDialog.tsx";
import { inOrder, optionName } from "./steps.ts";
import type { Studio } from "./studio.ts";

const MINUTES = [15, 30, 60, 90, 120, 240];

interface Props {
  studio: Studio;
  line: Line;
}

export function originText({ twin, date, t: time }: OriginEntry): string {
  const day = dateText(date, { month: "short", day: "numeric" });
  return t("whatif.origin", { twin, date: day, time: clockText(time) });
}

function EarlierDialog({ studio, line, onClose }: Props & { onClose(): void }) {
  const time = useSignal("");
  const start = () => {
    const [frame, wanted] = [studio.desk.feed.frame.peek(), parseClock(time.value)];
    if (!frame || wanted === null) throw new Objection(t("whatif.bad_clock"));
    if (wanted > frame.t) throw new Objection(t("whatif.not_yet"));
    return studio.startAt({ run: frame.run, day: frame.day, t: wanted });
  };
  return (
    <TaskDialog
      title={t("whatif.earlier")}
      action={t("whatif.start_there")}
      {...{ line, onClose }}
      task={start}
    >
      <TextField label={t("whatif.time")} value={time} placeholder="07:30" required />
      <p class="muted">{t("whatif.earlier_hint")}</p>
    </TaskDialog>
  );
}

function Start({ studio, line }: Props) {
  const origin = studio.origin.value;
  const asking = useSignal(false);
  return (
    <section class="panel start" aria-label={t("whatif.start")}>
      <h2>
        <span class="muted">{t("whatif.start")}</span>{" "}
        {origin ? originText(origin) : t("whatif.now")}
      </h2>
      <div class="toolbar">
        <button type="button" aria-pressed={!origin} onClick={() => studio.setOrigin(null)}>
          {t("whatif.now")}
        </button>
        <button type="button" onClick={() => setter(asking)(true)}>
          {t("whatif.earlier")}…
        </button>
        <span class="grow" />
        <button
          type="button"
          disabled={studio.busy.value}
          onClick={() => studio.attempt(() => studio.watch(studio.api.fork({}, origin?.id)))}
        >
          {t("whatif.fork")}
        </button>
      </div>
      {origin && origin.steps.length > 0 && (
        <p class="muted">{t("whatif.inherited", { count: origin.steps.length })}</p>
      )}
      {asking.value && (
        <EarlierDialog {...{ studio, line }} onClose={() => setter(asking)(false)} />
      )}
    </section>
  );
}

function useTimetables(twin: string, line: Line): Options {
  const api = planApi(line.id, twin);
  const [drafts, revisions] = useLoaded(
    () => Promise.all([api.drafts(), api.revisions()]),
    [line.id],
  ) ?? [[], []];
  return [
    ...drafts.map(({ id, name }) => [`draft:${id}`, t("whatif.draft", { name })] as const),
    ...revisions.map(
      ({ id, name, number }) => [`revision:${id}`, t("whatif.revision", { name, number })] as const,
    ),
  ];
}

function Earlier({ studio }: { studio: Studio }) {
  const open = (id: number) =>
    studio.attempt(async () => studio.show(await studio.api.comparison(id)));
  if (!studio.earlier.value.length) return null;
  return (
    <section class="panel listing earlier" aria-label={t("whatif.comparisons")}>
      <header>
        <h2>{t("whatif.comparisons")}</h2>
      </header>
      <ul class="cards scroll">
        {studio.earlier.value.map(({ id, options, origin, owner, state, created_at }) => (
          <li key={id}>
            <button
              type="button"
              aria-current={id === studio.shown.value?.id}
              onClick={() => open(id)}
            >
              <strong>
                {options
                  .map(({ option }, i) => optionName(option, i))
                  .slice(Math.min(options.length - 1, 1))
                  .join(" · ")}
              </strong>
              <span class="muted">
                {originText(origin)} · {owner}, {momentText(created_at)}
                {state !== "done" && ` · ${term("whatif_state", state)}`}
              </span>
            </button>
          </li>
        ))}
      </ul>
    </section>
  );
}

export function Builder({ studio, line }: Props) {
  const { twin, frame } = studio.desk.feed;
  const [interlocking, timetables] = [useInterlocking(twin, line), useTimetables(twin, line)];
  const adding = useSignal<number | null>(null);
  const [options, index] = [studio.options.value, adding.value];
  const state = index === null ? null : (studio.origin.value?.state ?? frame.value);
  const minutes = [...new Set([...MINUTES, studio.seconds.value / 60])].sort((a, b) => a - b);
  return (
    <div class="column builder">
      <Start {...{ studio, line }} />
      {options.map((option, index) => (
        <OptionCard
          key={index}
          {...{ studio, line, index, option, timetables }}
          onAddStep={() => setter(adding)(index)}
        />
      ))}
      <div class="toolbar launch">
        <button
          type="button"
          disabled={options.length >= MOST_OPTIONS}
          onClick={() => studio.add()}
        >
          {t("whatif.add_option")}
        </button>
        <span class="grow" />
        <Select
          label={t("whatif.ahead")}
          options={minutes.map((min) => [`${min}`, t("unit.min", { min: Math.round(min) })])}
          value={`${studio.seconds.value / 60}`}
          onChoose={(min) => setter(studio.seconds)(Math.round(Number(min) * 60))}
        />
        <button
          type="button"
          class="primary"
          disabled={studio.busy.value}
          onClick={() => studio.attempt(() => studio.compare())}
        >
          {t("whatif.compare")}
        </button>
      </div>
      <Earlier studio={studio} />
      {index !== null && state && interlocking && (
        <StepDialog
          twin={twin}
          situation={{ line, interlocking, frame: state }}
          onAdd={(steps) =>
            studio.change(index, { steps: inOrder([...(options[index]?.steps ?? []), ...steps]) })
          }
          onClose={() => setter(adding)(null)}
        />
      )}
    </div>
  );
}
