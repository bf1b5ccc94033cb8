import { chooseLanguage, language, t } from "../i18n/index.ts";
import { Choices } from "./Choices.tsx";

/** Each language goes by its own name. */
const OPTIONS = [
  ["zh-hans", "中文"],
  ["en", "EN"],
] as const;

export function LanguageSwitch() {
  return (
    <Choices
      label={t("app.language")}
      options={OPTIONS}
      value={language.value}
      onChoose={chooseLanguage}
    />
  );
}
