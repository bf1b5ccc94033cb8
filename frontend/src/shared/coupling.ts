/** What a frame says of two units that couple: `CouplingView` in twin/view.py. */

export type CouplingKind = "virtual" | "mechanical";

/** The steps in their order, to couple and to part (SMTC 10.2.8, 10.5.5 to 10.8, 10.19, 10.20). */
const HANDSHAKES = {
  virtual: [
    ["ordered", "checked", "pre_established", "ready", "coupled"],
    ["part_ordered", "may_part", "part_ready", "parted"],
  ],
  mechanical: [
    ["ordered", "checked", "closing", "self_test", "coupled"],
    ["part_ordered", "part_ready", "parted"],
  ],
} as const;

export type CouplingStep = (typeof HANDSHAKES)[CouplingKind][number][number] | "broken";

/** Both units show the same, but for `role` and `partner`. What does not apply is left out. */
export interface Coupling {
  how: CouplingKind;
  /** The leader is the one in front. */
  role: "leader" | "follower";
  partner: string;
  /** The last that is done. */
  step: CouplingStep;
  /** The leader is dead. */
  rescue?: boolean;
  gap_m?: number;
  /** Of the leader's newest message. */
  age_s?: number;
  /** Where ATP would brake the follower; and where it would under moving block, at this gap. */
  relative_mps?: number;
  absolute_mps?: number;
  /** From the follower's front to its furthest standstill. */
  stopping_m?: number;
  /** From the leader's rear to its nearest; may be negative. */
  leader_stopping_m?: number;
}

/** The handshake that the pair is in, or has just completed. */
export function handshakeOf({ how, step }: Coupling): readonly CouplingStep[] {
  const handshakes: readonly (readonly CouplingStep[])[] = HANDSHAKES[how];
  return handshakes.find((steps) => steps.includes(step)) ?? [step];
}

/** The handshake that couples them has begun and not ended. */
export function isForming(coupling: Coupling): boolean {
  return coupling.step !== "coupled" && handshakeOf(coupling).includes("coupled");
}

/** The couplers have met. */
export function isJoined(coupling: Coupling | null): boolean {
  return coupling?.how === "mechanical" && (coupling.step === "self_test" || !isForming(coupling));
}

/** How the link between the units is drawn. */
export function linkOf({ step }: Coupling): "firm" | "changing" | "broken" {
  return step === "broken" ? step : step === "coupled" ? "firm" : "changing";
}

/** The speeds of the two protection curves, which bind a follower only. */
export function followingLimits({ coupling }: { coupling: Coupling | null }) {
  const own = coupling?.role === "follower" ? coupling : null;
  return { relative_mps: own?.relative_mps ?? null, absolute_mps: own?.absolute_mps ?? null };
}

/** A speed that falls to nothing between two places, in metres from the follower's front. */
export interface Curve {
  name: "follower_stop" | "leader_stop" | "relative" | "absolute";
  from_m: number;
  to_m: number;
  speed_mps: number;
}

/** None unless the follower is protected by its leader's messages. */
export function curvesOf(coupling: Coupling, follower_mps: number, leader_mps: number): Curve[] {
  const { gap_m, relative_mps, absolute_mps, stopping_m, leader_stopping_m } = coupling;
  if (gap_m === undefined || stopping_m === undefined || leader_stopping_m === undefined) return [];
  const earliest_m = gap_m + leader_stopping_m;
  return [
    { name: "follower_stop", from_m: 0, to_m: stopping_m, speed_mps: Math.abs(follower_mps) },
    {
      name: "leader_stop",
      from_m: Math.min(gap_m, earliest_m),
      to_m: earliest_m,
      speed_mps: Math.abs(leader_mps),
    },
    { name: "relative", from_m: 0, to_m: earliest_m, speed_mps: relative_mps ?? 0 },
    { name: "absolute", from_m: 0, to_m: gap_m, speed_mps: absolute_mps ?? 0 },
  ];
}

/** The twin gives only a curve's ends. Between them it is drawn as steady braking. */
export function pointsOf(curve: Curve, pieces: number): [at_m: number, speed_mps: number][] {
  const { from_m, to_m, speed_mps } = curve;
  return Array.from({ length: pieces + 1 }, (_, i) => {
    const left = 1 - i / pieces;
    return [to_m - (to_m - from_m) * left ** 2, speed_mps * left];
  });
}
