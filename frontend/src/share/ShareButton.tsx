import { useSignal } from "@preact/signals";
import { t } from "../i18n/index.ts";
import { setter } from "../ui/Fields.tsx";
import { Icon } from "../ui/Icon.tsx";
import { ShareDialog } from "./ShareDialog.tsx";

export function ShareButton({ twin }: { twin: string }) {
  const open = useSignal(false);
  return (
    <>
      <button type="button" class="share" onClick={() => setter(open)(true)}>
        <Icon name="share" /> <span>{t("share.button")}</span>
      </button>
      {open.value && <ShareDialog twin={twin} onClose={() => setter(open)(false)} />}
    </>
  );
}
