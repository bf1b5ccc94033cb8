import { type Signal, useSignal } from "@preact/signals";
import { useLayoutEffect, useMemo } from "preact/hooks";
import { t } from "../i18n/index.ts";
import { VirtualTable } from "../ui/VirtualTable.tsx";
import type { RegisterProps } from "./AssetsView.tsx";
import type { Asset } from "./api.ts";
import { State } from "./State.tsx";
import { assetName } from "./words.ts";

const INDENT_PX = 16;

interface Props extends RegisterProps {
  matches: Asset[] | null;
  /** Changes with the filter. */
  filter: string;
  chosen: Signal<string>;
}

/** Closed but for the way to the chosen asset or, under a filter, open down to each match. */
export function Tree({ line, register, condition, matches, filter, chosen }: Props) {
  const opened = useSignal<Record<string, boolean>>({});
  const set = (ids: string[], open: boolean) => {
    opened.value = { ...opened.value, ...Object.fromEntries(ids.map((id) => [id, open])) };
  };
  useLayoutEffect(() => {
    opened.value = {};
  }, [filter]);
  useLayoutEffect(
    () =>
      set(
        register.chain(chosen.value).map(({ id }) => id),
        true,
      ),
    [chosen.value, filter],
  );
  const rows = useMemo(
    () => register.rows(matches, (id) => opened.value[id] ?? matches !== null),
    [register, matches, opened.value],
  );
  const states = register.states(condition);
  if (!rows.length) return <p class="blank muted">{t("assets.none")}</p>;
  return (
    <VirtualTable
      label={t("assets.register")}
      class="tree"
      headings={[t("argument.asset"), t("assets.software"), t("assets.state")]}
      items={rows}
      reveal={rows.findIndex(({ asset }) => asset.id === chosen.value)}
      row={({ asset, depth, open }) => (
        <tr key={asset.id} aria-selected={asset.id === chosen.value}>
          <td style={{ paddingLeft: `${6 + depth * INDENT_PX}px` }}>
            <button
              type="button"
              class="twisty muted"
              disabled={open === null}
              aria-expanded={open ?? undefined}
              aria-label={t(open ? "assets.collapse" : "assets.expand")}
              onClick={() => set([asset.id], !open)}
            >
              {open ? "▾" : "▸"}
            </button>
            <button
              type="button"
              class="name"
              onClick={() => {
                chosen.value = asset.id;
              }}
            >
              {assetName(line, asset)}
            </button>
          </td>
          <td class="muted">{condition.software[asset.id] ?? asset.software}</td>
          <td>
            <State state={states.get(asset.id)} />
          </td>
        </tr>
      )}
    />
  );
}
