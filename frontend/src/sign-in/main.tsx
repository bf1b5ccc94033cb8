import { render } from "preact";
import { adoptLanguage, t, term } from "../i18n/index.ts";
import { LanguageSwitch } from "../ui/LanguageSwitch.tsx";
import { Logo } from "../ui/Logo.tsx";
import "../ui/theme.css";
import "./sign-in.css";

/** The inside of the template's form. */
function SignIn({ error }: { error: string }) {
  document.title = `${t("sign_in.title")} · Beamtwin`;
  return (
    <div class="panel card">
      <header>
        <div class="brand">
          <Logo size={44} />
          <h1>Beamtwin</h1>
        </div>
        <LanguageSwitch />
      </header>
      <p class="muted">{t("app.tagline")}</p>
      {error && (
        <p class="error" role="alert">
          {term("sign_in_error", error)}
        </p>
      )}
      <label class="field">
        {t("sign_in.username")}
        <input name="username" autocomplete="username" autocapitalize="none" required />
      </label>
      <label class="field">
        {t("sign_in.password")}
        <input name="password" type="password" autocomplete="current-password" required />
      </label>
      <button type="submit" class="primary">
        {t("sign_in.title")}
      </button>
      <p class="muted">{t("sign_in.hint")}</p>
    </div>
  );
}

const root = document.getElementById("app") as HTMLElement;
adoptLanguage();
render(<SignIn error={root.dataset.error ?? ""} />, root);
root.querySelector("input")?.focus();
