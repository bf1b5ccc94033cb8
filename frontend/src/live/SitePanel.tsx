import { t, term } from "../i18n/index.ts";
import type { Desk } from "../shared/desk.ts";
import type { Frame } from "../shared/frame.ts";
import type { Line } from "../shared/line.ts";
import { cellState, networkOf } from "../shared/radio.ts";
import { Facts } from "../ui/Facts.tsx";
import { addressOf } from "../ui/Views.tsx";

interface Props {
  desk: Desk;
  line: Line;
  frame: Frame;
  site: string;
}

export function SitePanel({ desk, line, frame, site }: Props) {
  const cells = line.cells.filter((cell) => cell.site === site);
  return (
    <>
      {cells.map((cell) => {
        const state = cellState(frame, cell);
        const served = frame.trains.filter((train) => train.cells.includes(cell.id));
        return (
          <Facts
            key={cell.id}
            facts={[
              ["element.cell", cell.id],
              ["train.state", term("element_state", state), state !== "working" && "error"],
              ["element.network", networkOf(line, cell)],
              ["element.backhaul", cell.backhaul],
              ["net.serving", served.map(({ id }) => id).join(", ") || null],
            ]}
          />
        );
      })}
      <a href={addressOf(desk.feed.twin, "/network", { show: cells[0]?.id ?? site })}>
        {t("radio.open_page")}
      </a>
    </>
  );
}
