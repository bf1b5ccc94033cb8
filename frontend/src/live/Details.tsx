import { factsOf, titleOf } from "../dispatch/facts.ts";
import { t } from "../i18n/index.ts";
import type { Desk, Subject } from "../shared/desk.ts";
import type { Frame } from "../shared/frame.ts";
import { useInterlocking } from "../shared/interlocking.ts";
import { fleetOf, type Line } from "../shared/line.ts";
import { inScene } from "../shared/selection.ts";
import { nameOf, numberText } from "../shared/wording.ts";
import { Facts } from "../ui/Facts.tsx";
import { Icon } from "../ui/Icon.tsx";
import { OtherViews } from "./OtherViews.tsx";
import { SitePanel } from "./SitePanel.tsx";
import { StationPanel } from "./StationPanel.tsx";
import { TrainPanel } from "./TrainPanel.tsx";
import "./details.css";

interface Props {
  desk: Desk;
  line: Line;
  frame: Frame;
  onSelect(subject: Subject): void;
}

/** The panel of whatever is selected. */
export function Details(props: Props) {
  const { desk, line, frame } = props;
  const subject = desk.selection.value;
  const { kind, id } = inScene(line, subject) ?? {};
  const interlocking = useInterlocking(desk.feed.twin, line);
  const facts = subject && interlocking && factsOf({ line, interlocking, frame }, subject);
  const train = kind === "train" && frame.trains.find((train) => train.id === id);
  const vehicle = train && fleetOf(line).get(train.id);
  const station = kind === "station" && line.stations.find((station) => station.id === id);
  const header = (title: string, subtitle: string) => (
    <>
      <header>
        <h2>{title}</h2>
        <p class="muted">{subtitle}</p>
        <button
          type="button"
          aria-label={t("app.close")}
          onClick={() => {
            desk.selection.value = null;
          }}
        >
          <Icon name="close" />
        </button>
      </header>
      {subject && <OtherViews twin={desk.feed.twin} subject={subject} />}
    </>
  );
  return (
    <section class="panel details" aria-label={t("panel.details")}>
      {train && vehicle ? (
        <>
          {header(t("train.title", { id: train.id }), nameOf(vehicle))}
          <TrainPanel key={train.id} {...{ desk, line, frame, interlocking, train, vehicle }} />
        </>
      ) : station ? (
        <>
          {header(nameOf(station), t("station.km", { km: numberText(station.km, 1) }))}
          <StationPanel {...props} station={station} />
        </>
      ) : kind === "site" && id ? (
        <>
          {header(id, t("element.site"))}
          <SitePanel desk={desk} line={line} frame={frame} site={id} />
        </>
      ) : subject && facts ? (
        <>
          {header(titleOf(line, subject), "")}
          <Facts facts={facts} />
        </>
      ) : (
        <p class="muted">{t("panel.hint")}</p>
      )}
    </section>
  );
}
