import { useEffect, useRef } from "preact/hooks";
import { type Key, t } from "../i18n/index.ts";
import { carriedTo } from "../replay/address.ts";
import { Menu } from "./Menu.tsx";
import { TwinMenu } from "./TwinMenu.tsx";

/** A view's name, and what follows the twin's address. */
type View = [name: Key, path: string];

/** Those of a dispatcher's shift, which are always one click away. */
const VIEWS: View[] = [
  ["view.live", ""],
  ["view.diagram", "/diagram"],
  ["view.operation", "/operation"],
  ["view.cab", "/cab"],
  ["view.alarms", "/alarms"],
  ["view.log", "/log"],
  ["view.graph", "/graph"],
  ["view.network", "/network"],
];

const GROUPS: [name: Key, views: View[]][] = [
  [
    "view.group_planning",
    [
      ["view.plan", "/plan"],
      ["view.whatif", "/what-if"],
      ["view.demand", "/demand"],
      ["view.energy", "/energy"],
    ],
  ],
  [
    "view.group_maintenance",
    [
      ["view.maintenance", "/maintenance"],
      ["view.assets", "/assets"],
      ["view.vehicle", "/vehicle"],
      ["view.status", "/status"],
    ],
  ],
  [
    "view.group_practice",
    [
      ["view.training", "/training"],
      ["view.acceptance", "/acceptance"],
      ["view.tours", "/tours"],
    ],
  ],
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

function Links({ twin, views }: { twin: string; views: View[] }) {
  return (
    <>
      {views.map(([name, path]) => {
        const address = addressOf(twin, path);
        return (
          <a key={name} href={address} aria-current={isHere(address) && "page"}>
            {t(name === "view.live" && carriedTo(path) ? "replay.line" : name)}
          </a>
        );
      })}
    </>
  );
}

export function Views({ twin }: { twin: string }) {
  const nav = useRef<HTMLElement>(null);
  useEffect(() => {
    // On a phone the links do not all fit.
    const current = nav.current?.querySelector('[aria-current="page"]');
    (current?.closest(".menu") ?? current)?.scrollIntoView({ block: "nearest", inline: "center" });
  }, []);
  return (
    <nav ref={nav} class="views" aria-label={t("view.title")}>
      <Links twin={twin} views={VIEWS} />
      {GROUPS.map(([name, views]) => (
        <Menu key={name} label={t(name)}>
          <Links twin={twin} views={views} />
        </Menu>
      ))}
      <TwinMenu twin={twin} />
    </nav>
  );
}
