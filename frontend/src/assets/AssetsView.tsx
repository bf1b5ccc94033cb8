import { useSignal } from "@preact/signals";
import { useMemo } from "preact/hooks";
import { codesOf, language, t, term } from "../i18n/index.ts";
import { usePolled } from "../network/polling.ts";
import { useLoaded } from "../shared/loading.ts";
import { numberText } from "../shared/wording.ts";
import { useParameter } from "../ui/address.ts";
import { Select, setter } from "../ui/Fields.tsx";
import type { ScreenProps } from "../ui/Screen.tsx";
import { AssetPage } from "./AssetPage.tsx";
import { Attention } from "./Attention.tsx";
import { type Asset, type Condition, getCondition, getRegister } from "./api.ts";
import { RandomFaults } from "./dialogs.tsx";
import { ownStates, Register } from "./register.ts";
import { Tree } from "./Tree.tsx";
import { assetName } from "./words.ts";
import "./assets.css";

const POLL_MS = 2000;

export function AssetsView({ desk, line }: ScreenProps) {
  const { twin, present, live } = desk.feed;
  const assets = useLoaded(() => getRegister(twin), [present.value?.run]);
  const register = useMemo(() => assets && new Register(assets), [assets]);
  const commands = useSignal(0);
  const { value, lagging } = usePolled(() => getCondition(twin), POLL_MS, String(commands.value));
  if (!register || !value) return <p class="blank muted">{t("app.loading")}</p>;
  const stale = lagging || !live.value;
  const refresh = () => commands.value++;
  return <Loaded {...{ desk, line, register, stale, refresh }} condition={value} />;
}

export interface RegisterProps extends ScreenProps {
  register: Register;
  condition: Condition;
  /** After a command. */
  refresh(): void;
}

function Loaded({ stale, ...props }: RegisterProps & { stale: boolean }) {
  const { line, register, condition } = props;
  const chosen = useParameter("asset");
  const search = useParameter("search");
  const subsystem = useParameter("subsystem", codesOf("subsystem"));
  const groups = register.children(null);
  const place = useParameter(
    "place",
    groups.map(({ id }) => id),
  );
  const state = useParameter("state", codesOf("asset_state"));
  const filter = {
    search: search.value,
    subsystem: subsystem.value,
    place: place.value,
    state: state.value,
  };
  const words = (asset: Asset) =>
    `${asset.id} ${asset.name} ${asset.name_zh} ${assetName(line, asset)}`;
  const matches = useMemo(
    () => register.matching(filter, condition, words),
    [register, JSON.stringify(filter), filter.state && condition, language.value],
  );
  const choices = [
    [
      "subsystem",
      subsystem,
      codesOf("subsystem").map((code) => [code, term("subsystem", code)] as const),
    ],
    ["place", place, groups.map((group) => [group.id, assetName(line, group)] as const)],
    [
      "state",
      state,
      codesOf("asset_state").map((code) => [code, term("asset_state", code)] as const),
    ],
  ] as const;
  const asset = register.byId.get(chosen.value);
  return (
    <main class={`column assets-view${stale ? " lagging" : ""}`}>
      <nav class="toolbar">
        <input
          type="search"
          aria-label={t("assets.search")}
          placeholder={t("assets.search")}
          value={search.value}
          onInput={(event) => setter(search)(event.currentTarget.value)}
        />
        {choices.map(([name, choice, options]) => (
          <Select
            key={name}
            label={t(`assets.${name}`)}
            options={[["", t(`assets.any_${name}`)], ...options]}
            value={choice.value}
            onChoose={setter(choice)}
          />
        ))}
        <p class={`grow ${stale ? "caution" : "muted"}`} role="status">
          {t(stale ? "assets.lagging" : "assets.simulated")}
        </p>
        <RandomFaults {...props} />
      </nav>
      <div class="assets-split">
        <section class="panel listing">
          <header>
            <h2>{t("assets.register")}</h2>
            <span class="muted">{countText(matches ?? register.all, condition)}</span>
          </header>
          <Tree {...props} matches={matches} filter={JSON.stringify(filter)} chosen={chosen} />
        </section>
        {asset ? (
          <AssetPage key={asset.id} {...props} asset={asset} onChoose={setter(chosen)} />
        ) : (
          <Attention {...props} unknown={chosen.value} onChoose={setter(chosen)} />
        )}
      </div>
    </main>
  );
}

function countText(assets: Asset[], condition: Condition): string {
  const own = ownStates(condition);
  const states = assets.filter(({ subsystem }) => subsystem).map(({ id }) => own.get(id));
  return t("assets.count", {
    count: numberText(states.length),
    failed: states.filter((state) => state === "failed").length,
    warned: states.filter((state) => state === "warning").length,
  });
}
