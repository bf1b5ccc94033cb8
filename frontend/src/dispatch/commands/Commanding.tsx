import { useMemo } from "preact/hooks";
import { type Key, t } from "../../i18n/index.ts";
import type { Subject } from "../../shared/selection.ts";
import { setter } from "../../ui/Fields.tsx";
import { type Situation, titleOf } from "../facts.ts";
import { ArgumentDialog } from "./ArgumentDialog.tsx";
import { CommandMenu } from "./CommandMenu.tsx";
import type { Commander } from "./commander.ts";
import { menuOf } from "./menus.ts";
import type { Offer } from "./offer.ts";

interface Props {
  commander: Commander;
  situation: Situation;
  /** In place of the subject's whole menu, with what to say when there are no offers. */
  only?: { offers(): Offer[][]; otherwise: Key };
}

/** The menu or the dialog that is open. */
export function Commanding({ commander, situation, only }: Props) {
  const { desk } = commander;
  const [menu, asking] = [commander.menu.value, commander.asking.value];
  // What a menu offers must not change under the pointer.
  const groups = useMemo(
    () => menu && (only?.offers() ?? menuOf(situation, menu.subject, (kind) => desk.may(kind))),
    [menu],
  );
  const title = (subject: Subject | null) =>
    subject ? titleOf(situation.line, subject) : t("track.line");
  return (
    <>
      {menu && groups && (
        <CommandMenu
          title={title(menu.subject)}
          at={menu.at}
          groups={groups}
          otherwise={t(only?.otherwise ?? "track.no_commands")}
          disabled={!desk.feed.live.value}
          onChoose={(offer) => commander.take(menu.subject, offer)}
          onClose={() => setter(commander.menu)(null)}
        />
      )}
      {asking && (
        <ArgumentDialog
          desk={desk}
          line={situation.line}
          title={title(asking.subject)}
          action={asking.text}
          form={asking.form}
          onClose={() => setter(commander.asking)(null)}
        />
      )}
    </>
  );
}
