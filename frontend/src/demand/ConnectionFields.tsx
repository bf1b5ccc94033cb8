import { signal } from "@preact/signals";
import { t } from "../i18n/index.ts";
import type { Problem } from "../shared/api.ts";
import { failureText, joined, nameOf, placeText } from "../shared/wording.ts";
import { Select, TextField } from "../ui/Fields.tsx";
import { FileButton } from "../ui/FileButton.tsx";
import { ProblemTable } from "../ui/ProblemTable.tsx";
import { Objection } from "../ui/TaskDialog.tsx";
import type { Connections } from "./api.ts";
import { numberIn, sendFile } from "./entries.ts";
import type { Study } from "./study.ts";
import { WORKBOOK } from "./UploadDialog.tsx";

const STOPS_SHOWN = 30;

/** A file of connections, with the choices that it is read by. */
export class ConnectionFile {
  readonly file = signal<File | null>(null);
  readonly sheet = signal("");
  readonly route = signal("");
  readonly date = signal("");
  readonly near = signal("500");
  readonly search = signal("");
  /** From a feed's stop to a station. Once there is one, nearness no longer counts. */
  readonly chosen = signal<Record<string, string>>({});
  readonly found = signal<Connections | null>(null);
  readonly problems = signal<Problem[]>([]);
  readonly failure = signal("");
  private readonly study: Study;

  constructor(study: Study) {
    this.study = study;
  }

  get isFeed(): boolean {
    return /\.zip$/i.test(this.file.value?.name ?? "");
  }

  async read(): Promise<Connections> {
    if (!this.file.value) throw new Objection(t("proposal.needs_file"));
    const chosen = Object.keys(this.chosen.value).length > 0;
    const fields: Record<string, string> = this.isFeed
      ? {
          route: this.route.value,
          date: this.date.value,
          near_m: String(numberIn(t("proposal.near"), this.near.value, 0, 10_000)),
          stops: chosen ? JSON.stringify(this.chosen.value) : "",
        }
      : { sheet: this.sheet.value };
    this.failure.value = "";
    const { api } = this.study;
    this.found.value = await sendFile(api.connections, this.file.value, fields, this.problems);
    return this.found.value;
  }

  readonly preview = () =>
    this.read().catch((error) => {
      const { line } = this.study;
      this.failure.value = error instanceof Objection ? error.message : failureText(line, error);
    });

  readonly pick = (file: File) => {
    this.file.value = file;
    this.sheet.value = "";
    this.chosen.value = {};
    this.found.value = null;
    void this.preview();
  };

  /** The stops that matched by nearness stay, as choices. */
  match(stop: string, station: string): void {
    const stops = (this.found.value?.stops ?? []).map((each) =>
      each.id === stop ? { ...each, station: station || null } : each,
    );
    const pairs = stops.flatMap(({ id, station }) => (station ? [[id, station]] : []));
    this.chosen.value = Object.fromEntries(pairs);
    this.found.value = { connections: [], stops };
    void this.preview();
  }
}

function Stops({ study: { line }, source }: { study: Study; source: ConnectionFile }) {
  const wanted = source.search.value.trim().toLowerCase();
  const stops = (source.found.value?.stops ?? [])
    .filter(({ id, name, station }) => station || `${id} ${name}`.toLowerCase().includes(wanted))
    .filter(({ station }, i) => station || i < STOPS_SHOWN);
  const options = line.stations.map((station) => [station.id, nameOf(station)] as const);
  return (
    <>
      <TextField label={t("proposal.stops")} value={source.search} type="search" />
      <ul class="stops scroll">
        {stops.map(({ id, name, station }) => (
          <li key={id}>
            <span title={id}>{name}</span>
            <Select
              label={name}
              options={[["", "–"], ...options]}
              value={station ?? ""}
              onChoose={(choice) => source.match(id, choice)}
            />
          </li>
        ))}
      </ul>
    </>
  );
}

export function ConnectionFields({ study, source }: { study: Study; source: ConnectionFile }) {
  const [file, found] = [source.file.value, source.found.value];
  const count = (kind: string) => found?.connections.filter((c) => c.kind === kind).length ?? 0;
  const stations = [...new Set(found?.connections.map(({ station }) => station))];
  const summary = t("proposal.found", {
    arrivals: count("arrival"),
    departures: count("departure"),
    stations: stations.map((id) => placeText(study.line, id)).join(", ") || "–",
  });
  return (
    <>
      <div class="fields">
        <FileButton onPick={source.pick}>{t("proposal.choose_file")}</FileButton>
        {source.isFeed && (
          <>
            <TextField
              label={t("upload.route")}
              value={source.route}
              placeholder={t("proposal.all_routes")}
            />
            <TextField label={t("upload.date")} value={source.date} type="date" />
            <TextField label={t("proposal.near")} value={source.near} />
          </>
        )}
        {WORKBOOK.test(file?.name ?? "") && (
          <TextField label={t("upload.sheet")} value={source.sheet} />
        )}
        {file && (
          <button type="button" onClick={source.preview}>
            {t("proposal.read_again")}
          </button>
        )}
      </div>
      <p role="status" class={source.failure.value ? "error" : "muted"}>
        {file
          ? joined([file.name, source.failure.value || (found ? summary : t("app.loading"))])
          : t("proposal.file_hint")}
      </p>
      {source.problems.value.length > 0 && <ProblemTable problems={source.problems.value} />}
      {found?.stops.length ? <Stops study={study} source={source} /> : null}
    </>
  );
}
