/** The bundles and the icon are served from one folder. */
const ICON = new URL("icon.svg", import.meta.url).href;

export function Logo({ size }: { size: number }) {
  return <img src={ICON} alt="" width={size} height={size} />;
}
