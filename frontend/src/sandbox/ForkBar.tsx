import { t } from "../i18n/index.ts";
import { usePolled } from "../network/polling.ts";
import type { Desk } from "../shared/desk.ts";
import type { Frame } from "../shared/frame.ts";
import { addressOf } from "../ui/Views.tsx";
import { closeSandbox, readSandbox } from "./api.ts";
import { forkText } from "./ForkMark.tsx";
import type { ForkView, SandboxView } from "./scenario.ts";

const POLL_MS = 5000;

interface Props {
  desk: Desk;
  frame: Frame;
  sandbox: SandboxView;
  fork: ForkView;
}

export function ForkBar({ desk, frame, sandbox: { owner, source }, fork }: Props) {
  const { twin, me, health, ownSandbox } = desk.feed;
  const entry = usePolled(() => readSandbox(twin), POLL_MS).value;
  const open = health.value !== "closed";
  const back = addressOf(source, "/what-if");
  const close = () =>
    closeSandbox(twin).then(
      () => location.assign(back),
      (error) => desk.report(error),
    );
  return (
    <section class="sandbox-bar" aria-label={t("fork.title")}>
      <strong class="stamp" title={t("sandbox.hint", { owner })}>
        {t("fork.title")}
      </strong>
      {fork.name && <h2>{fork.name}</h2>}
      <p>{forkText(fork)}</p>
      {open && desk.may("clock.jump") && frame.day === fork.day && (
        <button
          type="button"
          onClick={() => desk.send({ kind: "clock.jump", t: Math.max(fork.t, 0) })}
        >
          {t("fork.restart")}
        </button>
      )}
      <span class="gap" />
      {open && <a href={addressOf(source, "/what-if", { fork: twin })}>{t("fork.as_option")}</a>}
      <a href={addressOf(source, "")}>{t("sandbox.to_source")}</a>
      {open && (ownSandbox.value || me.value?.role === "admin") && (
        <button type="button" onClick={close}>
          {t("fork.close")}
        </button>
      )}
      {entry?.state === "failed" && (
        <p class="error" role="alert">
          {t("fork.failed")}
        </p>
      )}
    </section>
  );
}
