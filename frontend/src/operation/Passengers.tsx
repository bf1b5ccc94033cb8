import { clearingOffer } from "../dispatch/commands/installations.ts";
import { announce, give, when } from "../dispatch/commands/offer.ts";
import { doorsText, platformDoorText } from "../dispatch/installations.ts";
import { t } from "../i18n/index.ts";
import type { Platform } from "../shared/line.ts";
import { platformOf } from "../shared/linked.ts";
import { platformSettings, settingTexts } from "../shared/settings.ts";
import { toldText } from "../shared/vehicle.ts";
import { holdText, joined, placeText, twinTimeText } from "../shared/wording.ts";
import { PlatformDisplay } from "../ui/PlatformDisplay.tsx";
import { Actions, Cell, Panel, type Post, Table, useEvents } from "./parts.tsx";

function PlatformCard({ platform: place, ...post }: Post & { platform: Platform }) {
  const { line, frame } = post.situation;
  const platform = place.id;
  const view = platformOf(frame, platform);
  const held = frame.held.includes(platform);
  const clearing = frame.trains.some((train) => train.platform === platform && train.clearing);
  const [doors, look] = platformDoorText(frame, platform);
  const notes = [held && holdText(view.hold), ...settingTexts(platformSettings(frame, platform))];
  return (
    <li>
      <PlatformDisplay line={line} frame={frame} platform={place} />
      <footer>
        <p>
          <span class={look || "muted"}>{t("operation.doors", { state: doors })}</span>{" "}
          <span class="caution">{joined(notes)}</span>
        </p>
        <Actions
          {...post}
          subject={{ kind: "platform", id: platform }}
          offers={[
            ...when(clearing, give({ kind: "platform.confirm_clear", platform })),
            ...when(held, give({ kind: "platform.release", platform })),
          ]}
          menu
        />
      </footer>
    </li>
  );
}

function Announcements(post: Post) {
  const { line, frame } = post.situation;
  const events = useEvents(post, "announcement", 5);
  const offers = [announce(line)];
  return (
    <Panel
      title={t("operation.announcements")}
      tools={<Actions {...post} subject={null} offers={offers} />}
    >
      {events.length === 0 && <p class="muted">{t("operation.no_announcements")}</p>}
      <ul class="transcript">
        {events.map((event) => {
          const { train, station, text } = event.params;
          const place = train ?? (station ? placeText(line, `${station}`) : t("track.line"));
          return (
            <li key={event.id}>
              <span class="muted">{joined([twinTimeText(event, frame.day), place])}</span> {text}
            </li>
          );
        })}
      </ul>
    </Panel>
  );
}

function OnTrains(post: Post) {
  const { line, frame } = post.situation;
  const trains = frame.trains.filter(({ trip, notice, message }) => trip || notice || message);
  return (
    <Panel title={t("operation.on_trains")}>
      {trains.length === 0 ? (
        <p class="muted">{t("operation.none_in_service")}</p>
      ) : (
        <Table
          columns={["argument.train", "train.destination", "train.doors", "state.passengers_told"]}
        >
          {trains.map((train) => (
            <tr key={train.id}>
              <th>{train.id}</th>
              <Cell reading={[train.destination && placeText(line, train.destination), false]} />
              <td class="doors">{doorsText(train)}</td>
              <td class="wide">{toldText(line, train)}</td>
              <td>
                <Actions {...post} subject={{ kind: "train", id: train.id }} menu />
              </td>
            </tr>
          ))}
        </Table>
      )}
    </Panel>
  );
}

export function Passengers(post: Post) {
  const offers = [clearingOffer(post.situation)];
  return (
    <>
      <Announcements {...post} />
      <Panel
        title={t("operation.displays")}
        tools={<Actions {...post} subject={null} offers={offers} />}
      >
        <ul class="displays">
          {post.situation.line.platforms.map((platform) => (
            <PlatformCard key={platform.id} {...post} platform={platform} />
          ))}
        </ul>
      </Panel>
      <OnTrains {...post} />
    </>
  );
}
