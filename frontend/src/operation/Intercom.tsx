import { useSignal } from "@preact/signals";
import { give, LONGEST_TEXT, when } from "../dispatch/commands/offer.ts";
import { t, term } from "../i18n/index.ts";
import type { Desk } from "../shared/desk.ts";
import type { IntercomCall } from "../shared/linked.ts";
import { clockText } from "../shared/time.ts";
import { durationText, joined, twinTimeText } from "../shared/wording.ts";
import { setter } from "../ui/Fields.tsx";
import { Actions, Panel, type Post, useEvents } from "./parts.tsx";

/** What was typed stays until the twin has taken it. */
function Reply({ desk, call }: { desk: Desk; call: number }) {
  const text = useSignal("");
  const busy = useSignal(false);
  const send = async (event: Event) => {
    event.preventDefault();
    const said = text.value;
    busy.value = true;
    try {
      await desk.give({ kind: "intercom.answer", call, text: said });
      if (text.value === said) text.value = "";
    } catch (error) {
      desk.report(error);
    }
    busy.value = false;
  };
  return (
    <form onSubmit={send}>
      <input
        type="text"
        aria-label={t("intercom.reply")}
        placeholder={t("intercom.reply")}
        maxLength={LONGEST_TEXT}
        required
        value={text.value}
        onInput={(event) => setter(text)(event.currentTarget.value)}
      />
      <button type="submit" disabled={busy.value || !desk.feed.live.value}>
        {t("intercom.send")}
      </button>
    </form>
  );
}

function Call({ call, ...post }: Post & { call: IntercomCall }) {
  const { desk } = post.commander;
  const { id, train, car, answered, said } = call;
  const waited = durationText(post.situation.frame.t - call.t);
  return (
    <li class={answered ? "call answered" : "call"}>
      <h3>{t("cctv.car", { train, car })}</h3>
      <p class={answered ? "talking" : "caution"}>
        {answered ? t("intercom.talking") : t("intercom.waiting", { time: waited })}
      </p>
      <ul class="transcript">
        {said.map(({ t: time, by, text }, i) => (
          <li key={i}>
            <span class="muted">{joined([clockText(time), t(`intercom.${by}`)])}</span> {text}
          </li>
        ))}
      </ul>
      {answered && desk.may("intercom.answer") && <Reply desk={desk} call={id} />}
      <Actions
        {...post}
        subject={null}
        offers={[
          ...when(!answered, give({ kind: "intercom.answer", call: id })),
          give({ kind: "camera.train", train, car }, t("intercom.camera")),
          give({ kind: "intercom.end", call: id }),
        ]}
      />
    </li>
  );
}

function Log(post: Post) {
  return (
    <ul class="transcript">
      {useEvents(post, "intercom", 50).map((event) => {
        const { train, car, state, by, text } = event.params;
        const about = [
          twinTimeText(event, post.situation.frame.day),
          t("cctv.car", { train: `${train}`, car: `${car}` }),
          text && by ? term("intercom", `${by}`) : term("intercom_state", `${state}`),
        ];
        return (
          <li key={event.id}>
            <span class="muted">{joined(about)}</span> {text}
          </li>
        );
      })}
    </ul>
  );
}

/** The calls in the order in which they came, and the log of those before. */
export function Intercom(post: Post) {
  const { calls } = post.situation.frame;
  const logged = useSignal(false);
  const count = <span class="muted">{calls.length || t("intercom.none")}</span>;
  return (
    <Panel title={t("intercom.title")} tools={count}>
      <div class="intercom scroll">
        <ol>
          {calls.map((call) => (
            <Call key={call.id} {...post} call={call} />
          ))}
        </ol>
        <details onToggle={(event) => setter(logged)(event.currentTarget.open)}>
          <summary>{t("intercom.log")}</summary>
          {logged.value && <Log {...post} />}
        </details>
        <p class="muted">{t("intercom.no_audio")}</p>
      </div>
    </Panel>
  );
}
