import { powerOffers, supplyOffers } from "../dispatch/commands/installations.ts";
import { give } from "../dispatch/commands/offer.ts";
import { feedsText, powerText } from "../dispatch/installations.ts";
import { t } from "../i18n/index.ts";
import { Actions, Cell, Panel, type Post, Table } from "./parts.tsx";

/** Stands above every tab while the morning's power-up is announced or due (SMTC 10.1.1). */
export function MorningPrompt(post: Post) {
  const { alarms, sectors, platforms, dead_supplies, settings } = post.situation.frame;
  const due = alarms.some(({ code }) => code === "power_up_due");
  const announced = [...sectors, ...platforms].some(({ notice }) => notice === "power_up");
  if (!due && !(announced && dead_supplies.length)) return null;
  const manual = due || !settings.automatic_power;
  const offers = [give({ kind: "power.switch", on: true }, t("offer.all_on"))];
  return (
    <section class="panel prompt" aria-label={t("operation.prompt")}>
      <p role="status">
        <strong class="caution">{t("operation.prompt")}</strong>{" "}
        {t(manual ? "operation.prompt_manual" : "operation.prompt_automatic")}
      </p>
      {manual && <Actions {...post} subject={null} offers={offers} />}
    </section>
  );
}

export function Power(post: Post) {
  const { situation } = post;
  const { line, frame } = situation;
  const all = line.supplies.length;
  const { automatic_power } = frame.settings;
  return (
    <Panel
      title={t("operation.supplies", { live: all - frame.dead_supplies.length, all })}
      tools={<Actions {...post} subject={null} offers={powerOffers(situation)} />}
    >
      <p class="muted">
        {t(automatic_power ? "operation.power_by_itself" : "operation.power_by_hand")}
      </p>
      <Table columns={["argument.supply", "train.state", "operation.feeds", "operation.trains_in"]}>
        {line.supplies.map((supply) => {
          const { id, sections } = supply;
          const trains = frame.trains.filter(
            ({ section, activity }) => activity !== "asleep" && sections.includes(section ?? ""),
          );
          return (
            <tr key={id} data-supply={id}>
              <th>{id}</th>
              <Cell reading={powerText(situation, id)} />
              <td>{feedsText(line, supply)}</td>
              <td class="wide">{trains.map((train) => train.id).join(" ") || "–"}</td>
              <td>
                <Actions
                  {...post}
                  subject={{ kind: "supply", id }}
                  offers={supplyOffers(situation, id)[0]}
                  menu
                />
              </td>
            </tr>
          );
        })}
      </Table>
    </Panel>
  );
}
