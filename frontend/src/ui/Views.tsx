import { useEffect, useRef } from "preact/hooks";
import { type Key, t } from "../i18n/index.ts";

/** Each view's name, and what follows the twin's address. */
const VIEWS: [Key, string][] = [
  ["view.live", ""],
  ["view.diagram", "/diagram"],
  ["view.operation", "/operation"],
  ["view.cab", "/cab"],
  ["view.alarms", "/alarms"],
  ["view.log", "/log"],
  ["view.graph", "/graph"],
  ["view.plan", "/plan"],
  ["view.demand", "/demand"],
  ["view.network", "/network"],
  ["view.energy", "/energy"],
  ["view.acceptance", "/acceptance"],
  ["view.tours", "/tours"],
];

export function addressOf(twin: string, path: string, query?: Record<string, string>): string {
  return `/twins/${encodeURIComponent(twin)}${path}${query ? `?${new URLSearchParams(query)}` : ""}`;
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
          <a key={name} href={address} aria-current={location.pathname === address && "page"}>
            {t(name)}
          </a>
        );
      })}
    </nav>
  );
}
