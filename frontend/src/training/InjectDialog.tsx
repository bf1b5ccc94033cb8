/** The faults and incidents of the dispatcher's menus and of the network page, from the console. */

import { useMemo } from "preact/hooks";
import { menuOf } from "../dispatch/commands/menus.ts";
import type { Situation } from "../dispatch/facts.ts";
import { t } from "../i18n/index.ts";
import { type NetworkHealth, networkPath } from "../network/api.ts";
import { FaultDialog } from "../network/FaultDialog.tsx";
import { get } from "../shared/api.ts";
import { useInterlocking } from "../shared/interlocking.ts";
import { useLoaded } from "../shared/loading.ts";
import { TaskDialog } from "../ui/TaskDialog.tsx";
import { useOfferChoice } from "../whatif/OfferChoice.tsx";
import type { Kind } from "../whatif/offers.ts";
import type { DialogProps } from "./ConsoleDialogs.tsx";

const KINDS: Kind[] = ["train", "section", "platform", "station", "switch", "supply", "line"];
const TROUBLE = /^(fault\.(?!clear)|incident\.|weather\.set|intercom\.call)/;

function troublesOf(situation: Situation, kind: Kind, id: string) {
  return menuOf(situation, kind === "line" ? null : { kind, id }, (each) =>
    TROUBLE.test(each),
  ).flat();
}

function Choice({ desk, line, situation, onClose }: DialogProps & { situation: Situation }) {
  const { fields, command } = useOfferChoice(desk.feed.twin, situation, KINDS, troublesOf);
  const inject = () => {
    const chosen = command();
    return chosen && desk.give(chosen);
  };
  return (
    <TaskDialog
      title={t("training.inject")}
      action={t("faults.confirm")}
      look="danger"
      line={line}
      task={inject}
      onClose={onClose}
    >
      {fields}
    </TaskDialog>
  );
}

export function InjectDialog(props: DialogProps) {
  const { desk, line } = props;
  const interlocking = useInterlocking(desk.feed.twin, line);
  const frame = useMemo(() => desk.feed.frame.peek(), []);
  return interlocking && frame && <Choice {...props} situation={{ line, interlocking, frame }} />;
}

export function RadioDialog({ desk, line, onClose }: DialogProps) {
  const health = useLoaded(() => get<NetworkHealth>(networkPath(desk.feed.twin)), []);
  return health && <FaultDialog {...{ desk, line, health, onClose }} />;
}
