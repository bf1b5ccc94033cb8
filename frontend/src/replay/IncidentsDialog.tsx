import { useSignal } from "@preact/signals";
import { t } from "../i18n/index.ts";
import { ApiError, get, send } from "../shared/api.ts";
import type { Desk } from "../shared/desk.ts";
import { useLoaded } from "../shared/loading.ts";
import { clockText } from "../shared/time.ts";
import { failureText, joined, nameOf, problemText } from "../shared/wording.ts";
import { Dialog } from "../ui/Dialog.tsx";
import { setter } from "../ui/Fields.tsx";
import { FileButton } from "../ui/FileButton.tsx";
import { type Incident, upload } from "./recordings.ts";
import { openReplay, returnToLive } from "./session.ts";

const MOST_FILE_MB = 19;

export function mayKeep(desk: Desk): boolean {
  return (desk.feed.me.value?.role ?? "viewer") !== "viewer";
}

export function refusalText(error: unknown, about: "replay.of_file" | "replay.of_stretch"): string {
  if (error instanceof ApiError && error.status === 429) return t("replay.too_many");
  const problem = error instanceof ApiError ? error.problems[0] : undefined;
  if (!problem?.code) return failureText(null, error);
  return t(about, problemText(problem));
}

export function IncidentsDialog({ desk, onClose }: { desk: Desk; onClose(): void }) {
  const changes = useSignal(0);
  const busy = useSignal(false);
  const failure = useSignal("");
  /** The one whose Delete has been pressed once. */
  const doomed = useSignal<number | null>(null);
  const incidents = useLoaded(() => get<Incident[]>("incidents"), [changes.value]);
  const me = desk.feed.me.value;

  const attempt = async (task: () => Promise<unknown>) => {
    [busy.value, failure.value] = [true, ""];
    await task().catch((error) => setter(failure)(refusalText(error, "replay.of_file")));
    busy.value = false;
  };
  const open = async ({ id }: Incident) => {
    await openReplay(desk, { replay: `${id}` });
    onClose();
  };
  const pick = (file: File) => {
    if (file.size > MOST_FILE_MB * 1e6) failure.value = t("replay.too_large", { mb: MOST_FILE_MB });
    else void attempt(async () => open(await upload(file)));
  };
  const remove = async ({ id }: Incident) => {
    await send("DELETE", `incidents/${id}`);
    changes.value++;
    if (desk.feed.replay.peek()?.recording.peek().id === id) returnToLive(desk);
  };
  const row = (incident: Incident) => {
    const { id, name, line_name, line_name_zh, date, from_t, until_t, owner } = incident;
    const line = nameOf({ id: "", name: line_name, name_zh: line_name_zh });
    const sure = doomed.value === id;
    return (
      <li key={id}>
        <p>
          <strong>{name}</strong>
          <span class="muted">
            {joined([line, `${date} ${clockText(from_t)}–${clockText(until_t)}`, owner])}
          </span>
        </p>
        <button type="button" disabled={busy.value} onClick={() => attempt(() => open(incident))}>
          {t("replay.open")}
        </button>
        {(me?.role === "admin" || me?.name === owner) && (
          <button
            type="button"
            class={sure ? "danger" : ""}
            disabled={busy.value}
            onClick={() => (sure ? attempt(() => remove(incident)) : setter(doomed)(id))}
          >
            {t(sure ? "replay.delete_sure" : "replay.delete")}
          </button>
        )}
      </li>
    );
  };
  return (
    <Dialog title={t("replay.incidents_title")} wide onClose={onClose}>
      {incidents?.length ? (
        <ul class="incidents">{incidents.map(row)}</ul>
      ) : (
        <p class="muted">{t(incidents ? "replay.no_incidents" : "app.loading")}</p>
      )}
      {mayKeep(desk) && (
        <p>
          {busy.value ? (
            t("app.loading")
          ) : (
            <FileButton onPick={pick}>{t("replay.upload")}</FileButton>
          )}
        </p>
      )}
      {failure.value && (
        <p class="error" role="alert">
          {failure.value}
        </p>
      )}
    </Dialog>
  );
}
