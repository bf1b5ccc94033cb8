import { useSignal } from "@preact/signals";
import { useEffect } from "preact/hooks";
import { type Key, t } from "../i18n/index.ts";
import { ApiError, get } from "../shared/api.ts";
import type { Desk } from "../shared/desk.ts";
import { Facts } from "../ui/Facts.tsx";
import type { Fact } from "../ui/fact.ts";
import { TopBar } from "../ui/TopBar.tsx";
import "../ui/workspace.css";
import { milliseconds, type Server, type Status, size, troubles } from "./status.ts";
import { Processes, Twins, Workers } from "./Tables.tsx";
import "./status.css";

const REFRESH_MS = 2000;

/** The last status that came stays, with the reason why no newer one has. */
function useStatus() {
  const state = useSignal<{ status?: Status; failure?: Key }>({});
  useEffect(() => {
    const ask = async () => {
      try {
        state.value = { status: await get<Status>("status") };
      } catch (error) {
        const database = error instanceof ApiError && error.status === 503;
        const failure = database ? "status.database_down" : "status.web_down";
        state.value = { ...state.value, failure };
      }
      timer = setTimeout(ask, REFRESH_MS);
    };
    let timer = setTimeout(ask);
    return () => clearTimeout(timer);
  }, []);
  return state.value;
}

function Card({ title, facts }: { title: Key; facts: Fact[] }) {
  return (
    <section class="panel" aria-label={t(title)}>
      <h2>{t(title)}</h2>
      <Facts facts={facts} />
    </section>
  );
}

function serverFacts(server: Server | null): Fact[] {
  if (!server) return [["status.answer", t("status.no_answer"), "trouble"]];
  return [
    ["status.answer", milliseconds(server.answer_s)],
    ["status.size", size(server.size_bytes)],
  ];
}

function Cards({ status }: { status: Status }) {
  const viewers = status.processes.reduce((sum, process) => sum + process.viewers, 0);
  const free: Fact = [
    "status.free",
    size(status.disk_free_bytes),
    status.disk !== "ok" && "trouble",
  ];
  return (
    <div class="status-cards">
      <Card
        title="status.installation"
        facts={[
          ["status.version", status.version],
          ["status.viewers", status.broker && viewers],
        ]}
      />
      <Card title="status.database" facts={[...serverFacts(status.database), free]} />
      <Card title="status.broker" facts={serverFacts(status.broker)} />
      <Card
        title="status.queues"
        facts={(["live", "sandbox", "batch"] as const).map((queue) => [
          `status.queue_${queue}`,
          status.queues[queue],
        ])}
      />
      <Card
        title="status.work"
        facts={[
          ["status.jobs_running", status.jobs_running],
          ["status.jobs_queued", status.jobs_queued],
          ["status.commands_pending", status.commands_pending],
        ]}
      />
    </div>
  );
}

/** Unlike other views it needs neither frames nor the line, as it is wanted most when they fail. */
export function StatusView({ desk }: { desk: Desk }) {
  const { status, failure } = useStatus();
  const found = failure ? [t(failure)] : status ? troubles(status) : [];
  return (
    <div class="workspace">
      <TopBar desk={desk} />
      <main class="status scroll">
        <div class={`panel verdict${found.length ? " trouble" : ""}`} role="status">
          {found.map((trouble) => (
            <p key={trouble}>{trouble}</p>
          ))}
          {found.length === 0 && <p>{t(status ? "status.all_well" : "app.loading")}</p>}
        </div>
        {status && (
          <div class={`column${failure ? " outdated" : ""}`}>
            <Cards status={status} />
            <Twins status={status} maySwitch={desk.feed.me.value?.role === "admin" && !failure} />
            <div class="status-cards wide">
              <Workers status={status} />
              <Processes status={status} />
            </div>
          </div>
        )}
      </main>
    </div>
  );
}
