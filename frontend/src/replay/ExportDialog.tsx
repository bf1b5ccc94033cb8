import { useSignal } from "@preact/signals";
import { t } from "../i18n/index.ts";
import type { Desk } from "../shared/desk.ts";
import { clockText, parseClock } from "../shared/time.ts";
import { nameOf } from "../shared/wording.ts";
import { Choices } from "../ui/Choices.tsx";
import { setter, TextField } from "../ui/Fields.tsx";
import { Objection, TaskDialog } from "../ui/TaskDialog.tsx";
import { mayKeep, refusalText } from "./IncidentsDialog.tsx";
import type { Player } from "./player.ts";
import { exportFile, keep, LONGEST_INCIDENT_S, type Span } from "./recordings.ts";
import { openReplay } from "./session.ts";
import type { Zoom } from "./zoom.ts";

/** What the timeline shows, or as much of that around the playhead as an incident may hold. */
function offered(player: Player, zoom: Zoom): Span {
  const [[first, last], now] = [player.extent.peek(), player.t.peek()];
  const [from, until] = [Math.max(first, zoom.from_t), Math.min(last, zoom.from_t + zoom.span_s)];
  const latest = Math.min(now - LONGEST_INCIDENT_S / 2, until - LONGEST_INCIDENT_S);
  const from_t = Math.floor(Math.max(from, latest));
  return [from_t, Math.min(Math.ceil(until), from_t + LONGEST_INCIDENT_S)];
}

interface Props {
  desk: Desk;
  player: Player;
  zoom: Zoom;
  onClose(): void;
}

export function ExportDialog({ desk, player, zoom, onClose }: Props) {
  const { id, date, name: own } = player.recording.peek();
  const [first, last] = offered(player, zoom);
  const name = useSignal(own ?? `${nameOf(player.line)} ${date}`);
  const from = useSignal(clockText(first));
  const until = useSignal(clockText(last));
  const how = useSignal<"download" | "keep">("download");
  const task = async () => {
    const [from_t, until_t] = [parseClock(from.value), parseClock(until.value)];
    if (from_t === null || until_t === null) throw new Objection(t("clock.jump_invalid"));
    if (until_t < from_t) throw new Objection(t("replay.backwards"));
    const stretch = { from_t, until_t, name: name.value };
    try {
      if (how.value === "download") return await exportFile(id, stretch);
      const kept = await keep(id, stretch);
      await openReplay(desk, { replay: `${kept.id}`, at: `${player.t.peek()}` });
    } catch (error) {
      throw new Objection(refusalText(error, "replay.of_stretch"));
    }
  };
  return (
    <TaskDialog
      title={t("replay.export_title")}
      action={t(`replay.${how.value}`)}
      {...{ line: player.line, task, onClose }}
    >
      <TextField label={t("replay.name")} value={name} required maxLength={200} />
      <div class="stretch">
        <TextField label={t("replay.from")} value={from} required />
        <TextField label={t("replay.until")} value={until} required />
      </div>
      {mayKeep(desk) && (
        <Choices
          label={t("replay.how")}
          options={[
            ["download", t("replay.as_file")],
            ["keep", t("replay.on_server")],
          ]}
          value={how.value}
          onChoose={setter(how)}
        />
      )}
      <p class="muted">{t(`replay.${how.value}_hint`)}</p>
    </TaskDialog>
  );
}
