import { type Key, t } from "../i18n/index.ts";
import { type Subject, subjectText } from "../shared/selection.ts";
import { addressOf, isHere } from "../ui/Views.tsx";
import "./train-state.css";

/** Links to the other views that can show a subject. */
export function OtherViews({ twin, subject }: { twin: string; subject: Subject }) {
  const views: [path: string, name: Key, shows: boolean][] = [
    ["/cab", "track.open_cab", subject.kind === "train"],
    ["/diagram", "track.open_diagram", subject.kind !== "site"],
    ["", "track.open_scene", true],
  ];
  return (
    <p class="other-views">
      {views
        .filter(([path, , shows]) => shows && !isHere(addressOf(twin, path)))
        .map(([path, name]) => (
          <a key={name} href={addressOf(twin, path, { select: subjectText(subject) })}>
            {t(name)}
          </a>
        ))}
    </p>
  );
}
