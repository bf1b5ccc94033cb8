import { language, t } from "../i18n/index.ts";
import { download } from "../shared/download.ts";
import { joined, momentText, numberText } from "../shared/wording.ts";
import { setter } from "../ui/Fields.tsx";
import { FileButton } from "../ui/FileButton.tsx";
import { Menu } from "../ui/Menu.tsx";
import { TaskDialog } from "../ui/TaskDialog.tsx";
import type { InForce, StoredDemand } from "./api.ts";
import { GeneratorDialog } from "./GeneratorDialog.tsx";
import { Overview } from "./Overview.tsx";
import type { Study } from "./study.ts";
import { UploadDialog } from "./UploadDialog.tsx";

function sizeText(passengers: number): string {
  return t("demand.size", { count: numberText(passengers) });
}

function Actions({ study, demand }: { study: Study; demand: StoredDemand | undefined }) {
  const { desk, api, line } = study;
  const may = desk.may("demand.set");
  const set = (given: InForce["given"]) =>
    study.attempt(() => desk.give({ kind: "demand.set", demand: given }));
  const { given, fitting } = study.inForce.value ?? {};
  if (!demand) {
    const usual = { pattern: fitting };
    return (
      <div class="toolbar">
        <h2 class="grow">{study.inForceName}</h2>
        {may && fitting && JSON.stringify(given) !== JSON.stringify(usual) && (
          <button type="button" onClick={() => set(usual)}>
            {t("demand.use_fitting")}
          </button>
        )}
      </div>
    );
  }
  const { id, name } = demand;
  const save = (form: string) =>
    study.attempt(() => download(`demands/${id}/export?form=${form}&language=${language.value}`));
  const remove = (
    <TaskDialog
      title={t("demand.delete_question", { name })}
      action={t("demand.delete")}
      look="danger"
      line={line}
      task={() => api.remove(id).then(() => study.poll())}
      onClose={study.close}
    >
      <p class="muted">{t("demand.delete_hint")}</p>
    </TaskDialog>
  );
  return (
    <div class="toolbar">
      <h2 class="grow">{name}</h2>
      <Menu label={t("export.title")}>
        {(["xlsx", "csv"] as const).map((form) => (
          <button type="button" key={form} onClick={() => save(form)}>
            {t(`export.${form}`)}
          </button>
        ))}
      </Menu>
      {may && (
        <button type="button" onClick={() => study.ask(remove)}>
          {t("demand.delete")}
        </button>
      )}
      {may && (
        <button type="button" class="primary" disabled={given === id} onClick={() => set(id)}>
          {t(given === id ? "demand.is_in_force" : "demand.use")}
        </button>
      )}
    </div>
  );
}

export function DemandsTab({ study }: { study: Study }) {
  const inForce = study.inForce.value;
  const demand = study.demands.value.find(({ id }) => id === study.chosen.value);
  const card = (id: number | null, name: string, about: string | null) => (
    <li key={id}>
      <button
        type="button"
        aria-current={id === study.chosen.value}
        onClick={() => setter(study.chosen)(id)}
      >
        <strong>{name}</strong>
        <span class="muted">{about}</span>
      </button>
    </li>
  );
  return (
    <div class="beside">
      <section class="panel listing" aria-label={t("demand.tab_demands")}>
        {inForce && study.desk.may("demand.set") && (
          <div class="starters">
            <FileButton
              onPick={(file) =>
                study.ask(<UploadDialog study={study} file={file} fitting={inForce.fitting} />)
              }
            >
              {t("demand.upload")}
            </FileButton>
            <button
              type="button"
              onClick={() =>
                study.ask(
                  <GeneratorDialog study={study} start={demand?.pattern ?? inForce.fitting} />,
                )
              }
            >
              {t("demand.generate")}
            </button>
          </div>
        )}
        <ul class="cards scroll">
          {card(null, t("demand.is_in_force"), inForce && sizeText(inForce.passengers))}
          {study.demands.value.map(({ id, name, passengers, created_at }) =>
            card(id, name, joined([sizeText(passengers), momentText(created_at)])),
          )}
        </ul>
      </section>
      <div class="column">
        <Actions study={study} demand={demand} />
        <Overview study={study} />
      </div>
    </div>
  );
}
