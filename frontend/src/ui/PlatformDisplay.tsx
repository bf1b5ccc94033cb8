import { t } from "../i18n/index.ts";
import { departuresOf } from "../shared/departures.ts";
import type { Frame } from "../shared/frame.ts";
import type { Line, Platform } from "../shared/line.ts";
import { platformOf } from "../shared/linked.ts";
import { crowdingOf, percentText } from "../shared/passengers.ts";
import { clockText } from "../shared/time.ts";
import { noticeText, numberText, placeText } from "../shared/wording.ts";
import "./platform-display.css";

const URGENT = ["evacuation", "fire", "emergency"];

/** The passengers' screen on a platform. */
export function PlatformDisplay(props: { line: Line; frame: Frame; platform: Platform }) {
  const { line, frame } = props;
  const { id, station } = props.platform;
  const { notice, message, waiting } = platformOf(frame, id);
  const rows = departuresOf(line, frame, id);
  return (
    <section
      class={`platform-display${URGENT.includes(notice ?? "") ? " urgent" : ""}`}
      data-platform={id}
      aria-label={t("board.title", { platform: placeText(line, id) })}
    >
      <header>
        <strong>{placeText(line, station)}</strong>
        <span>{id}</span>
        {waiting !== null && <em>{t("demand.board_waiting", { count: numberText(waiting) })}</em>}
        <time>{clockText(frame.t % 86_400).slice(0, 5)}</time>
      </header>
      <ol>
        {rows.map(({ trip, destination, countdown, load }, i) => (
          <li key={trip} data-trip={trip}>
            <small>{t(i ? "board.second" : "board.first")}</small>
            <span>{destination}</span>
            {load !== undefined && (
              <em class={crowdingOf(load)}>
                {t("demand.board_load", { percent: percentText(load) })}
              </em>
            )}
            <b>{countdown}</b>
          </li>
        ))}
        {rows.length === 0 && <li class="none">{t("board.none")}</li>}
      </ol>
      <footer>
        {notice && <p>{noticeText(line, notice)}</p>}
        {message && <p class="said">{message}</p>}
        {!notice && !message && <p class="idle">{t("board.welcome")}</p>}
      </footer>
    </section>
  );
}
