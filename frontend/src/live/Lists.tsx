import type { ComponentChildren } from "preact";
import { useEffect, useMemo, useRef } from "preact/hooks";
import { t } from "../i18n/index.ts";
import { isUnsure, observedText } from "../shadow/observed.ts";
import { roleText } from "../shared/coupling-words.ts";
import { isSubject, type Subject } from "../shared/desk.ts";
import type { Frame, TrainView } from "../shared/frame.ts";
import type { Line } from "../shared/line.ts";
import { activityText, kmh, nameOf, numberText, placeText } from "../shared/wording.ts";
import { Icon } from "../ui/Icon.tsx";

interface Props {
  line: Line;
  frame: Frame;
  selection: Subject | null;
  onSelect(subject: Subject): void;
}

const collator = new Intl.Collator("en", { numeric: true });

function awakeFirst(a: TrainView, b: TrainView): number {
  return (
    Number(a.activity === "asleep") - Number(b.activity === "asleep") ||
    collator.compare(a.id, b.id)
  );
}

function whereabouts(line: Line, train: TrainView): string {
  if (train.brake || train.activity === "asleep" || train.activity === "waking")
    return activityText(train);
  const station = line.platforms.find(({ id }) => id === train.platform)?.station;
  if (station) return placeText(line, station);
  const goal = train.next_stop ?? train.destination;
  return goal ? `→ ${placeText(line, goal)}` : activityText(train);
}

/** Keeps the selected row in sight. */
function Rows({ selection, children }: Pick<Props, "selection"> & { children: ComponentChildren }) {
  const list = useRef<HTMLUListElement>(null);
  useEffect(() => {
    list.current?.querySelector("[aria-current=true]")?.scrollIntoView({ block: "nearest" });
  }, [selection?.id]);
  return (
    <ul class="rows" ref={list}>
      {children}
    </ul>
  );
}

function TrainRow({
  line,
  train,
  selection,
  onSelect,
}: Omit<Props, "frame"> & { train: TrainView }) {
  const { id, brake, coupling } = train;
  const asleep = train.activity === "asleep";
  const selected = isSubject(selection, "train", id);
  const [where, speed] = [whereabouts(line, train), kmh(train.speed_mps)];
  const observed = observedText(train);
  // Most rows are the same from one frame to the next.
  return useMemo(
    () => (
      <li>
        <button
          type="button"
          class={brake ? "error" : asleep ? "muted" : ""}
          aria-current={selected}
          onClick={() => onSelect({ kind: "train", id })}
        >
          <strong>{id}</strong>
          {observed && <small class={isUnsure(train) ? "caution" : "muted"}>{observed}</small>}
          {coupling && (
            <small class={`partner ${coupling.role}`} title={roleText(coupling)}>
              +{coupling.partner}
            </small>
          )}
          <span class="wide">
            {brake && <Icon name="level1" />} {where}
          </span>
          {!asleep && (
            <span>
              {speed} <small class="muted">km/h</small>
            </span>
          )}
        </button>
      </li>
    ),
    [
      brake,
      asleep,
      selected,
      where,
      speed,
      observed,
      coupling?.partner,
      coupling && roleText(coupling),
    ],
  );
}

export function TrainList({ frame, ...props }: Props) {
  return (
    <Rows selection={props.selection}>
      {frame.trains.toSorted(awakeFirst).map((train) => (
        <TrainRow key={train.id} train={train} {...props} />
      ))}
    </Rows>
  );
}

export function StationList({ line, frame, selection, onSelect }: Props) {
  const held = new Set(
    line.platforms.filter(({ id }) => frame.held.includes(id)).map(({ station }) => station),
  );
  return (
    <Rows selection={selection}>
      {" "}
      {line.stations.map((station) => (
        <li key={station.id}>
          <button
            type="button"
            aria-current={isSubject(selection, "station", station.id)}
            onClick={() => onSelect({ kind: "station", id: station.id })}
          >
            <span class="wide">{nameOf(station)}</span>
            {held.has(station.id) && <span class="caution">{t("station.held")}</span>}
            <small class="muted">{numberText(station.km, 1)} km</small>
          </button>
        </li>
      ))}{" "}
    </Rows>
  );
}
