/** What the panels of the operation page are made of. */

import type { ComponentChildren } from "preact";
import type { Commander } from "../dispatch/commands/commander.ts";
import { type Offer, offerText } from "../dispatch/commands/offer.ts";
import { type Situation, titleOf } from "../dispatch/facts.ts";
import { type Key, t } from "../i18n/index.ts";
import type { Value } from "../shared/frame.ts";
import type { Subject } from "../shared/selection.ts";
import { useRecords } from "../ui/records.ts";

export interface Post {
  commander: Commander;
  situation: Situation;
}

interface ActionProps extends Post {
  /** What they are for, or null for the line. */
  subject: Subject | null;
  offers?: Offer[];
  /** Adds a button that opens the menu of all the subject's commands. */
  menu?: boolean;
}

/** Buttons for those of the offers that the role may give. */
export function Actions({ commander, situation, subject, offers = [], menu }: ActionProps) {
  const { desk } = commander;
  const title = subject && titleOf(situation.line, subject);
  return (
    <div class="actions">
      {offers
        .filter(({ kind }) => desk.may(kind))
        .map((offer) => (
          <button
            key={offer.text}
            type="button"
            disabled={!desk.feed.live.value}
            onClick={() => commander.take(subject, offer)}
          >
            {offerText(offer)}
          </button>
        ))}
      {menu && title && desk.feed.me.value?.commands.length !== 0 && (
        <button
          type="button"
          aria-haspopup="menu"
          aria-label={t("operation.commands_of", { title })}
          title={t("track.commands")}
          onClick={(event) => commander.dropMenu(subject, event)}
        >
          ⋯
        </button>
      )}
    </div>
  );
}

interface PanelProps {
  title: string;
  tools?: ComponentChildren;
  children: ComponentChildren;
}

export function Panel({ title, tools, children }: PanelProps) {
  return (
    <section class="panel part" aria-label={title}>
      <header>
        <h2>{title}</h2>
        {tools}
      </header>
      {children}
    </section>
  );
}

/** Its last column, which has no name, holds the buttons. */
export function Table({ columns, children }: { columns: Key[]; children: ComponentChildren }) {
  return (
    <div class="scroll">
      <table class="states">
        <thead>
          <tr>
            {columns.map((name) => (
              <th key={name}>{t(name)}</th>
            ))}
            <th aria-label={t("track.commands")} />
          </tr>
        </thead>
        <tbody>{children}</tbody>
      </table>
    </div>
  );
}

export function Cell({ reading: [text, look] }: { reading: [string | null, string | false] }) {
  return <td class={look || ""}>{text || "–"}</td>;
}

interface PastEvent {
  id: number;
  day: number;
  t: number;
  params: Record<string, Value>;
}

/** The newest events of one kind. */
export function useEvents({ commander }: Post, kind: string, limit: number): PastEvent[] {
  return useRecords<PastEvent>(commander.desk.feed.twin, "events", { kind, limit }).rows ?? [];
}
