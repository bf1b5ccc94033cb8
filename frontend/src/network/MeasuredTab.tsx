import { useSignal } from "@preact/signals";
import { useMemo } from "preact/hooks";
import { language, t } from "../i18n/index.ts";
import { ApiError, get, type Problem, postForm, send } from "../shared/api.ts";
import type { Desk } from "../shared/desk.ts";
import type { Line, NetworkId } from "../shared/line.ts";
import { useLoaded } from "../shared/loading.ts";
import { NETWORKS } from "../shared/radio.ts";
import { momentText, numberText } from "../shared/wording.ts";
import { Chart } from "../ui/Chart.tsx";
import { Choices } from "../ui/Choices.tsx";
import { Select, setter } from "../ui/Fields.tsx";
import { FileButton } from "../ui/FileButton.tsx";
import { ProblemTable } from "../ui/ProblemTable.tsx";
import { TaskDialog } from "../ui/TaskDialog.tsx";
import { type Batch, type Comparison, networkPath, READINGS, type Reading } from "./api.ts";
import { measuredFigure } from "./figures.ts";
import { type Column, Table } from "./Table.tsx";

function Plots({ line, comparison }: { line: Line; comparison: Comparison }) {
  const { samples, total, errors } = comparison;
  const present = NETWORKS.filter((id) => samples.some(({ network }) => network === id));
  const chosen = useSignal<NetworkId>("A");
  const network = present.includes(chosen.value) ? chosen.value : (present[0] ?? "A");
  const figures = useMemo(
    () =>
      READINGS.map(
        (each) => [each, measuredFigure(samples, line.stations, network, each)] as const,
      ),
    [comparison, network, language.value],
  );
  const error = (part: "mean" | "rms"): Column<Reading> => ({
    name: t(`measured.${part}`),
    value: (reading) => errors[reading]?.[part] ?? null,
    show: (reading) => {
      const value = errors[reading]?.[part];
      return value == null
        ? null
        : `${numberText(value, 1)} ${reading === "delay_ms" ? "ms" : "dB"}`;
    },
  });
  const columns: Column<Reading>[] = [
    { name: t("measured.quantity"), text: true, value: (reading) => t(`reading.${reading}`) },
    { name: t("measured.pairs"), value: (reading) => errors[reading]?.count ?? 0 },
    error("mean"),
    error("rms"),
  ];
  return (
    <>
      <Table title={t("measured.errors")} columns={columns} rows={READINGS}>
        {samples.length < total && (
          <p class="muted">{t("measured.thinned", { shown: samples.length, total })}</p>
        )}
      </Table>
      {present.length > 1 && (
        <div class="toolbar">
          <Choices
            label={t("element.network")}
            options={present.map((id) => [id, t("net.network", { id })] as const)}
            value={network}
            onChoose={setter(chosen)}
          />
        </div>
      )}
      {figures.map(([reading, figure]) => (
        <Chart
          key={reading}
          title={t("measured.chart", { reading: t(`reading.${reading}`) })}
          figure={figure}
          empty={
            samples.every(({ measured }) => measured[reading] === null) && t("measured.lacking")
          }
        />
      ))}
    </>
  );
}

export function MeasuredTab({ desk, line }: { desk: Desk; line: Line }) {
  const path = `lines/${encodeURIComponent(line.id)}/measurements`;
  const changes = useSignal(0);
  const chosen = useSignal("");
  const busy = useSignal(false);
  const deleting = useSignal(false);
  const problems = useSignal<Problem[]>([]);
  const batches = useLoaded(() => get<Batch[]>(path), [path, changes.value]);
  const batch = batches?.find(({ id }) => String(id) === chosen.value) ?? batches?.[0];
  const comparison = useLoaded(
    () =>
      batch ? get<Comparison>(networkPath(desk.feed.twin, `/measured?batch=${batch.id}`)) : null,
    [batch],
  );
  const upload = async (file: File) => {
    const body = new FormData();
    body.set("file", file);
    [busy.value, problems.value, desk.notice.value] = [true, [], null];
    try {
      const added: Batch = await (await postForm(path, body)).json();
      chosen.value = String(added.id);
      changes.value++;
    } catch (error) {
      if (error instanceof ApiError && error.problems.length) problems.value = error.problems;
      else if (error instanceof ApiError && error.status === 413)
        desk.notice.value = () => t("upload.too_large");
      else desk.report(error);
    }
    busy.value = false;
  };
  const batchText = ({ name, count, from_time }: Batch) =>
    t("measured.batch", { name, count: numberText(count), time: momentText(from_time) });
  const may = desk.feed.me.value?.can_measure;
  return (
    <div class="measured">
      <div class="toolbar">
        {batches && batch && (
          <Select
            label={t("measured.batches")}
            options={batches.map((each) => [String(each.id), batchText(each)])}
            value={String(batch.id)}
            onChoose={setter(chosen)}
          />
        )}
        {may && !busy.value && (
          <FileButton class="primary" onPick={upload}>
            {t("measured.upload")}
          </FileButton>
        )}
        {may && batch && (
          <button type="button" onClick={() => setter(deleting)(true)}>
            {t("edit.delete")}
          </button>
        )}
        <p class="muted">{t(busy.value ? "measured.uploading" : "measured.columns")}</p>
      </div>
      {problems.value.length > 0 && (
        <>
          <p class="error" role="alert">
            {t("upload.refused", { count: problems.value.length })}
          </p>
          <ProblemTable problems={problems.value} />
        </>
      )}
      {comparison ? (
        <Plots line={line} comparison={comparison} />
      ) : (
        <p class="blank muted">{t(batches && !batch ? "measured.none" : "app.loading")}</p>
      )}
      {deleting.value && batch && (
        <TaskDialog
          title={t("draft.delete_question", { name: batch.name })}
          action={t("edit.delete")}
          look="danger"
          line={line}
          task={async () => {
            await send("DELETE", `measurements/${batch.id}`);
            deleting.value = false;
            changes.value++;
          }}
          onClose={() => setter(deleting)(false)}
        >
          <p class="muted">{t("measured.delete_warning")}</p>
        </TaskDialog>
      )}
    </div>
  );
}
