import { useMemo } from "preact/hooks";
import { t } from "../../i18n/index.ts";
import type { Subject } from "../../shared/selection.ts";
import { setter } from "../../ui/Fields.tsx";
import { type Situation, titleOf } from "../facts.ts";
import { ArgumentDialog } from "./ArgumentDialog.tsx";
import { CommandMenu } from "./CommandMenu.tsx";
import type { Commander } from "./commander.ts";
import { menuOf } from "./menus.ts";

/** The menu or the dialog that is open. */
export function Commanding({
  commander,
  situation,
}: {
  commander: Commander;
  situation: Situation;
}) {
  const { desk } = commander;
  const [menu, asking] = [commander.menu.value, commander.asking.value];
  // What a menu offers must not change under the pointer.
  const groups = useMemo(
    () => menu && menuOf(situation, menu.subject, (kind) => desk.may(kind)),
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
