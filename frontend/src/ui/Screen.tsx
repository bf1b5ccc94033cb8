import type { FunctionComponent } from "preact";
import { useLayoutEffect } from "preact/hooks";
import { t } from "../i18n/index.ts";
import type { Desk } from "../shared/desk.ts";
import type { Line } from "../shared/line.ts";
import { shareSelection } from "../shared/selection.ts";
import { Banners } from "./Banners.tsx";
import { TopBar } from "./TopBar.tsx";
import "./workspace.css";

export interface ScreenProps {
  desk: Desk;
  line: Line;
}

/** One screen of a desk: `Main` under the top bar, with the selection that the screens share. */
export function screen(Main: FunctionComponent<ScreenProps>): FunctionComponent<{ desk: Desk }> {
  return ({ desk }) => {
    const { twin, line, live } = desk.feed;
    useLayoutEffect(() => shareSelection(twin, desk.selection), []);
    return (
      <div class={`workspace${live.value ? "" : " is-stale"}`}>
        <TopBar desk={desk} />
        {line.value ? (
          <Main desk={desk} line={line.value} />
        ) : (
          <p class="blank muted">{t("app.loading")}</p>
        )}
        <Banners desk={desk} />
      </div>
    );
  };
}
