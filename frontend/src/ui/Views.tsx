import { useEffect, useRef } from "preact/hooks";
import { type Key, t } from "../i18n/index.ts";
import { carriedTo } from "../replay/address.ts";

/** Each view's name, and what follows the twin's address. */
const VIEWS: [Key, string][] = [
  ["view.live", ""],
  ["view.diagram", "/diagram"],
  ["view.operation", "/operation"],
  ["view.cab", "/cab"],
  ["view.alarms", "/alarms"],
  ["view.log", "/log"],
  ["view.graph", "/graph"],
  ["view.whatif", "/what-if"],
  ["view.plan", "/plan"],
  ["view.demand", "/demand"],
  ["view.network", "/network"],
  ["view.energy", "/energy"],
  ["view.acceptance", "/acceptance"],
  ["view.tours", "/tours"],
];

/** During a replay, the address of another view of this twin stays at its moment. */
export function addressOf(twin: string, path: string, query?: Record<string, string>): string {
  const base = `/twins/${encodeURIComponent(twin)}`;
  const carried = carriedTo(path);
  const own = carried && `${location.pathname}/`.startsWith(`${base}/`);
  const search = `${new URLSearchParams({ ...(own && carried), ...query })}`;
  return `${base}${path}${search && `?${search}`}`;
}

export function isHere(address: string): boolean {
  return address.split("?")[0] === location.pathname;
}

export function Views({ twin }: { twin: string }) {
  const nav = useRef<HTMLElement>(null);
  useEffect(() => {
    // On a phone the links do not all fit.
    const current = nav.current?.querySelector('[aria-current="page"]');
    current?.scrollIntoView({ block: "nearest", inline: "center" });
  }, []);
  return (
    <nav ref={nav} class="views" aria-label={t("view.title")}>
      {VIEWS.map(([name, path]) => {
        const address = addressOf(twin, path);
        return (
          <a key={name} href={address} aria-current={isHere(address) && "page"}>
            {t(name === "view.live" && carriedTo(path) ? "replay.line" : name)}
          </a>
        );
      })}
    </nav>
  );
}
