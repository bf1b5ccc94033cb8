/** A pair's roles, handshake, gap and curves, for any view that shows one of its units. */

import { t } from "../i18n/index.ts";
import { type Coupling, curvesOf, handshakeOf, linkOf } from "../shared/coupling.ts";
import { gapText, kindText, roleOf, roleText, stepText } from "../shared/coupling-words.ts";
import type { Frame, TrainView } from "../shared/frame.ts";
import { fleetOf, type Line } from "../shared/line.ts";
import { numberText } from "../shared/wording.ts";
import { Facts } from "../ui/Facts.tsx";
import { unusual } from "../ui/fact.ts";
import { Curves } from "./Curves.tsx";
import "./pair.css";

function Handshake({ coupling }: { coupling: Coupling }) {
  const steps = handshakeOf(coupling);
  const last = steps.indexOf(coupling.step);
  return (
    <ol class={`handshake ${linkOf(coupling)}`} aria-label={t("pair.steps")}>
      {steps.map((step, i) => (
        <li key={step} class={i <= last ? "done" : ""} aria-current={i === last && "step"}>
          <span>{stepText({ how: coupling.how, step })}</span>
        </li>
      ))}
    </ol>
  );
}

export function PairPanel({ line, frame, train }: { line: Line; frame: Frame; train: TrainView }) {
  const { coupling } = train;
  const partner = frame.trains.find(({ id }) => id === coupling?.partner);
  if (!coupling || !partner) return null;
  const [follower, leader] = coupling.role === "leader" ? [partner, train] : [train, partner];
  const curves = curvesOf(coupling, follower.speed_mps, leader.speed_mps);
  const unit = ({ id }: TrainView) => ({ id, length_m: fleetOf(line).get(id)?.length_m ?? 0 });
  const { age_s } = coupling;
  const other = coupling.role === "leader" ? "follower" : "leader";
  return (
    <section class="pair" aria-label={t("pair.title")}>
      <div>
        <header>
          <h3>{kindText(coupling)}</h3>
          <strong class={`role ${coupling.role}`}>{roleText(coupling)}</strong>
        </header>
        <Handshake coupling={coupling} />
        <Facts
          facts={unusual(
            [`coupling_role.${roleOf({ ...coupling, role: other })}`, partner.id],
            ["pair.gap", gapText(coupling)],
            ["pair.age", age_s !== undefined && `${numberText(age_s, 1)} s`],
          )}
        />
      </div>
      {curves.length > 0 && (
        <Curves
          curves={curves}
          gap_m={coupling.gap_m ?? 0}
          follower={unit(follower)}
          leader={unit(leader)}
        />
      )}
    </section>
  );
}
