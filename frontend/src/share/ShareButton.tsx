import { useSignal } from "@preact/signals";
import { t } from "../i18n/index.ts";
import { setter } from "../ui/Fields.tsx";
import { ShareDialog } from "./ShareDialog.tsx";

export function ShareButton({ twin }: { twin: string }) {
  const open = useSignal(false);
  return (
    <>
      <button type="button" onClick={() => setter(open)(true)}>
        {t("share.button")}
      </button>
      {open.value && <ShareDialog twin={twin} onClose={() => setter(open)(false)} />}
    </>
  );
}
