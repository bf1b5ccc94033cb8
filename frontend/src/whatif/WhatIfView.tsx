import { useEffect, useMemo } from "preact/hooks";
import type { Layout } from "../diagram/layout.ts";
import { Workspace } from "../diagram/Workspace.tsx";
import { t } from "../i18n/index.ts";
import type { Desk } from "../shared/desk.ts";
import { Builder } from "./Builder.tsx";
import { Results } from "./Results.tsx";
import { Studio } from "./studio.ts";
import "./whatif.css";

function WhatIf({ desk, layout }: { desk: Desk; layout: Layout }) {
  const studio = useMemo(() => new Studio(desk), []);
  useEffect(() => studio.start(), []);
  const comparison = studio.shown.value;
  return (
    <main class="what-if-view" aria-busy={studio.busy.value}>
      <Builder studio={studio} line={layout.network.line} />
      {comparison ? (
        <Results {...{ studio, layout, comparison }} />
      ) : (
        <section class="panel intro">
          <h2>{t("whatif.title")}</h2>
          <p class="muted">{t("whatif.intro")}</p>
          <p class="muted">{t("whatif.intro_fork")}</p>
        </section>
      )}
    </main>
  );
}

export function WhatIfView({ desk }: { desk: Desk }) {
  return <Workspace desk={desk} Main={WhatIf} />;
}
