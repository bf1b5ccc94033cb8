import { useSignal } from "@preact/signals";
import { t } from "../i18n/index.ts";
import { usePolled } from "../network/polling.ts";
import { said } from "../sandbox/scenario.ts";
import { ApiError } from "../shared/api.ts";
import { useLoaded } from "../shared/loading.ts";
import { failureText, joined, momentText } from "../shared/wording.ts";
import { useParameter } from "../ui/address.ts";
import { setter } from "../ui/Fields.tsx";
import { FileButton } from "../ui/FileButton.tsx";
import type { ScreenProps } from "../ui/Screen.tsx";
import { addressOf } from "../ui/Views.tsx";
import { drillsApi, type Listed, type Stored } from "./api.ts";
import { DraftView } from "./DraftView.tsx";
import { backupName, Draft } from "./draft.ts";
import "./drill-editor.css";

const POLL_MS = 10_000;
const STAFF = ["instructor", "admin"];
const BLANK = 'format = 1\nlimit = 600\nsite = "platform"\nstart = "arrives - 30"\n';

/** A drill that has been deleted still opens if this browser has unsaved changes to it. */
async function openDraft(key: string, user: string): Promise<Draft | "gone"> {
  const stored = await drillsApi.read(key).catch((error): Stored | null => {
    if (!(error instanceof ApiError && error.status === 404)) throw error;
    const empty = { key, shipped: false, version: 0, text: "", document: null, problems: [] };
    return backupName(user, key) in localStorage ? empty : null;
  });
  return stored ? new Draft(stored, user, drillsApi, localStorage) : "gone";
}

function origin({ shipped, changed_by, changed_at }: Listed): string | null {
  return shipped ? t("drill_editor.shipped") : joined([changed_by, momentText(changed_at ?? "")]);
}

function Editor({ desk, line, user }: ScreenProps & { user: string }) {
  const { twin } = desk.feed;
  const key = useParameter("drill");
  const [openings, savings] = [useSignal(0), useSignal(0)];
  const failure = useSignal<unknown>(null);
  const listed = usePolled(drillsApi.list, POLL_MS, `${openings.value} ${savings.value}`).value;
  const vocabulary = useLoaded(drillsApi.vocabulary, []);
  const chosen = key.value || listed?.[0]?.key;
  const draft = useLoaded(
    () => (chosen ? openDraft(chosen, user) : null),
    [chosen, openings.value],
  );
  const open = (wanted: string) => {
    key.value = wanted;
    failure.value = null;
    openings.value += 1;
  };
  const add = (made: Promise<Stored>) => made.then(({ key }) => open(key), setter(failure));
  return (
    <main class="drill-editor">
      <nav class="column" aria-label={t("drill_editor.drills")}>
        <a href={addressOf(twin, "/training")}>{t("drill_editor.back")}</a>
        <div class="toolbar">
          <button type="button" onClick={() => add(drillsApi.create(BLANK))}>
            {t("drill_editor.new")}
          </button>
          <FileButton onPick={(file) => add(drillsApi.upload(file))}>
            {t("drill_editor.upload")}
          </FileButton>
        </div>
        {failure.value !== null && (
          <p class="error" role="alert">
            {failureText(line, failure.value)}
          </p>
        )}
        <ul class="panel cards scroll">
          {listed?.map((each) => (
            <li key={each.key}>
              <button
                type="button"
                aria-current={each.key === chosen}
                onClick={() => open(each.key)}
              >
                <strong>{said(each.title)}</strong>
                <span class="muted">{origin(each)}</span>
                {!each.valid && <span class="error">{t("drill_editor.invalid")}</span>}
              </button>
            </li>
          ))}
        </ul>
      </nav>
      {draft instanceof Draft && vocabulary ? (
        <DraftView
          key={`${draft.key} ${openings.value}`}
          {...{ twin, line, draft, vocabulary }}
          onOpen={open}
          onSaved={() => setter(savings)(savings.value + 1)}
        />
      ) : (
        <p class="blank muted">{t(draft === "gone" ? "drill_editor.gone" : "app.loading")}</p>
      )}
    </main>
  );
}

export function DrillEditorView(props: ScreenProps) {
  const me = props.desk.feed.me.value;
  if (me && STAFF.includes(me.role)) return <Editor {...props} user={me.name} />;
  return <p class="blank muted">{t(me ? "drill_editor.staff_only" : "app.loading")}</p>;
}
