import type { ComponentChildren } from "preact";
import { type Key, t } from "../../i18n/index.ts";
import type { Aspect } from "../../shared/frame.ts";
import type { TrackState } from "../states.ts";
import { Head } from "./Signals.tsx";
import { Cross, Deck, Hazard, Link, Nose, Plate, ShedDoor, type Tone } from "./symbols.tsx";

type Entry = [name: Key, sample: ComponentChildren];

const LINE = "M-26 0h52";
const STATES: TrackState[] = ["clear", "locked", "overlap", "occupied", "disturbed"];
const ASPECTS: Aspect[] = ["red", "yellow", "green", "call_on", "white", "blue", "dark"];

const rail = (state: string, d = LINE) => <path class={`rail ${state}`} d={d} />;
const banded = (band: string) => (
  <>
    <path class={`band ${band}`} d={LINE} />
    {rail("clear")}
  </>
);
const head = (props: Parameters<typeof Head>[0]) => (
  <g transform="translate(14 -10)">
    <Head {...props} />
  </g>
);
const turnout = (blades: string, extra?: ComponentChildren) => (
  <g transform="translate(-8 4)">
    {rail("clear", "M-18 0H0M15 0h19M12-9l6-4.5")}
    {blades && rail("clear", blades)}
    {extra}
  </g>
);
const [STRAIGHT, BENT] = ["M0 0h15", "M0 0l12-9"];
const deck = (text: string, tone: Tone, doors = "closed") => (
  <Deck width={52} text={text} tone={tone} doors={doors} edge={1} />
);
const shed = (state: string) => (
  <>
    {rail("clear")}
    <ShedDoor state={state} />
  </>
);
const train = (look: string, reporting: boolean) => (
  <g class={`train ${look}`} transform="translate(8 0)">
    <Nose reporting={reporting} />
  </g>
);

const pair = (look: string, apart: number) => (
  <g transform="translate(0 4)">
    <Link from={[-apart / 2, 0]} to={[apart / 2, 0]} side={-0.9} look={look} />
    <g transform={`translate(${-apart / 2} 0)`}>{train("as-follower", true)}</g>
    <g transform={`translate(${apart / 2} 0)`}>{train("", true)}</g>
  </g>
);

function groups(): [title: Key, entries: Entry[]][] {
  return [
    [
      "key.track",
      [
        ...STATES.map((state): Entry => [`track_state.${state}`, rail(state)]),
        ["track.blocked", banded("blocked")],
        ["track.temporary_limit", banded("limited")],
        ["track.zone", banded("zone")],
        [
          "key.break",
          <g class="break">
            <circle r="8" />
            <text>A</text>
          </g>,
        ],
      ],
    ],
    [
      "key.signals",
      [
        ...ASPECTS.map((aspect): Entry => [`track_aspect.${aspect}`, head({ aspect })]),
        ["track.manual_routes", head({ aspect: "red", manual: true })],
        ["track.closed", head({ aspect: "red", closed: true })],
        ["track.blocked", head({ aspect: "red", blocked: true })],
      ],
    ],
    [
      "key.switches",
      [
        ["key.straight", turnout(STRAIGHT)],
        ["key.bent", turnout(BENT)],
        ["track_lie.moving", turnout("", rail("moving", STRAIGHT + BENT))],
        ["track_lie.undetected", turnout("", <circle class="ring lost" r="9" />)],
        [
          "track.locked",
          turnout(STRAIGHT, <rect class="ring" x="-7" y="-7" width="14" height="14" />),
        ],
        ["track.blocked", turnout(STRAIGHT, <Cross size={7} />)],
        ["track.authorised", <Plate text={t("plate.authorised")} tone="quiet" />],
        ["key.local", <Plate text={t("plate.local")} tone="caution" />],
        ["key.emergency", <Plate text={t("plate.emergency")} tone="danger" />],
      ],
    ],
    [
      "key.trains",
      [
        ["key.train", train("", true)],
        ["key.silent", train("", false)],
        ["key.braked", train("braked", true)],
        [
          "train.authority",
          <g class="authority">
            <path class="band" d={LINE} />
            {rail("locked")}
            <path class="limit" d="M26-9v18" />
          </g>,
        ],
        ["key.doors", deck("", "quiet", "open")],
        ["station.held", deck(t("plate.held"), "caution")],
        ["track.skipped", deck(t("plate.skipped"), "caution")],
        ["track.stopped", deck(t("plate.stopped"), "danger")],
        ["state.not_proved", deck("", "quiet", "unproved")],
      ],
    ],
    [
      "pair.title",
      [
        ["key.pair_forming", pair("changing", 28)],
        ["key.pair_virtual", pair("firm", 28)],
        ["key.pair_mechanical", pair("joined", 15)],
        ["track_route.coupling", banded("coupling")],
      ],
    ],
    [
      "key.installations",
      [
        ["state.dead", banded("dead")],
        ["setting.weather.zone", banded("weather")],
        ["key.shed_closed", shed("closed")],
        ["key.shed_open", shed("open")],
        ["key.shed_failed", shed("failed")],
        ["key.obstacle", <Hazard />],
        ["alarm.fire", <Plate text={t("plate.fire")} tone="danger" />],
        ["setting.staff.switch", <Plate text={t("plate.staff_protection")} tone="danger" />],
      ],
    ],
  ];
}

export function Legend() {
  return (
    <section class="panel key" aria-label={t("key.title")}>
      {groups().map(([title, entries]) => (
        <div key={title}>
          <h3>{t(title)}</h3>
          <ul>
            {entries.map(([name, sample]) => (
              <li key={name}>
                <svg class="ink" viewBox="-30 -12 60 24" aria-hidden="true">
                  {sample}
                </svg>
                {t(name)}
              </li>
            ))}
          </ul>
        </div>
      ))}
      <p class="muted">{t("key.label")}</p>
      <p class="muted">{t("track.keys")}</p>
    </section>
  );
}
