import { t, term } from "../i18n/index.ts";
import type { TrainView } from "../shared/frame.ts";
import type { Line } from "../shared/line.ts";
import { refusalText, twinTimeText } from "../shared/wording.ts";
import { Icon } from "../ui/Icon.tsx";
import type { Braking } from "./recorder.ts";
import { isOverspeeding } from "./status.ts";

interface Props {
  line: Line;
  train: TrainView;
  last: Braking | null;
  today: number;
}

/** Why the train is braked (SMTC 8.6.1) or waits. A brake may release itself; its cause stays. */
export function Messages({ line, train, last, today }: Props) {
  const { brake, release, waiting } = train;
  if (brake) {
    return (
      <div class="messages braked" role="alert">
        <strong>
          <Icon name="level1" /> {t("train.brake_cause", { cause: term("brake", brake) })}
        </strong>
        <p>{release && term("release", release)}</p>
      </div>
    );
  }
  const over = isOverspeeding(train);
  return (
    <div class={over ? "messages over" : "messages"}>
      {over ? (
        <strong role="alert">
          <Icon name="level2" /> {t("cab.overspeed")}
        </strong>
      ) : (
        <strong>
          {waiting
            ? t("train.waiting", { reason: refusalText(line, waiting) })
            : term("activity", train.activity)}
        </strong>
      )}
      <p class="muted">
        {last &&
          t("cab.last_brake", {
            cause: term("brake", last.cause),
            time: twinTimeText(last, today),
          })}
      </p>
    </div>
  );
}
