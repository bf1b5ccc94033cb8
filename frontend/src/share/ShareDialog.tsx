import { useSignal } from "@preact/signals";
import { useEffect, useRef } from "preact/hooks";
import { t } from "../i18n/index.ts";
import { ApiError } from "../shared/api.ts";
import { failureText, momentText } from "../shared/wording.ts";
import { Dialog } from "../ui/Dialog.tsx";
import { type Options, SelectField, TextField } from "../ui/Fields.tsx";
import { addressOf } from "../ui/Views.tsx";
import { type Link, listLinks, makeLink, revokeLink } from "./links.ts";
import { QrCode } from "./QrCode.tsx";
import "./share.css";

const HOUR_S = 3600;
const DAY_S = 24 * HOUR_S;
const LOOPBACK = ["127.0.0.1", "localhost", "[::1]"];

function lifetimes(): Options {
  return [
    [`${HOUR_S}`, t("share.hour")],
    [`${DAY_S}`, t("share.day")],
    ...[7, 30, 365].map((days) => [`${days * DAY_S}`, t("share.days", { days })] as const),
  ];
}

function NewLink({ url }: { url: string }) {
  const field = useRef<HTMLInputElement>(null);
  const copied = useSignal(false);
  const copy = () => {
    field.current?.select();
    copied.value = document.execCommand("copy"); // plain HTTP has no navigator.clipboard
  };
  return (
    <section class="new-link">
      <QrCode text={url} />
      <div>
        <label class="field">
          {t("share.address")}
          <input ref={field} readOnly value={url} />
        </label>
        <p class="muted">{t("share.once")}</p>
        {LOOPBACK.includes(new URL(url).hostname) && <p class="caution">{t("share.loopback")}</p>}
        <p class="link-actions">
          <button type="button" onClick={copy}>
            {t(copied.value ? "share.copied" : "share.copy")}
          </button>
          <a href={url} target="_blank" rel="noreferrer">
            {t("share.open")}
          </a>
          <a href={url.replace("#", "?kiosk#")} target="_blank" rel="noreferrer">
            {t("share.kiosk")}
          </a>
        </p>
      </div>
    </section>
  );
}

function Row({ twin, link, onRevoke }: { twin: string; link: Link; onRevoke(): void }) {
  return (
    <li class="link-actions">
      <p>
        <strong>{link.name || t("share.unnamed", { id: link.id })}</strong>
        <span class="muted">
          {t("share.until", { owner: link.owner, time: momentText(link.expires_at) })}
        </span>
      </p>
      <a href={addressOf(twin, "/tours", { present: `${link.id}` })}>{t("share.present")}</a>
      <button type="button" class="danger" onClick={onRevoke}>
        {t("share.revoke")}
      </button>
    </li>
  );
}

export function ShareDialog({ twin, onClose }: { twin: string; onClose(): void }) {
  const name = useSignal("");
  const lifetime = useSignal(`${DAY_S}`);
  const links = useSignal<Link[] | null>(null);
  const made = useSignal<{ id: number; url: string } | null>(null);
  const busy = useSignal(false);
  const failure = useSignal("");
  const change = async (task?: () => Promise<void>) => {
    busy.value = true;
    failure.value = "";
    const report = (error: unknown) => {
      const full = error instanceof ApiError && error.status === 429;
      failure.value = full ? t("share.too_many") : failureText(null, error);
      return links.value;
    };
    await task?.().catch(report);
    links.value = await listLinks(twin).catch(report);
    busy.value = false;
  };
  useEffect(() => void change(), []);
  const make = () => {
    void change(async () => {
      made.value = await makeLink(twin, name.value, Number(lifetime.value));
      name.value = "";
    });
    return false;
  };
  const revoke = (id: number) =>
    change(async () => {
      await revokeLink(twin, id);
      if (made.value?.id === id) made.value = null;
    });
  return (
    <Dialog title={t("share.title")} wide onConfirm={make} onClose={onClose}>
      <p class="muted">{t("share.hint")}</p>
      <div class="link-wish">
        <TextField label={t("share.name")} value={name} maxLength={200} />
        <SelectField label={t("share.lifetime")} value={lifetime} options={lifetimes()} />
        <button type="submit" class="primary" disabled={busy.value}>
          {t("share.make")}
        </button>
      </div>
      {failure.value && (
        <p class="error" role="alert">
          {failure.value}
        </p>
      )}
      {made.value && <NewLink key={made.value.id} url={made.value.url} />}
      <h3>{t("share.links")}</h3>
      {links.value?.length === 0 && <p class="muted">{t("share.none")}</p>}
      <ul class="link-list">
        {links.value?.map((link) => (
          <Row key={link.id} twin={twin} link={link} onRevoke={() => revoke(link.id)} />
        ))}
      </ul>
    </Dialog>
  );
}
