/** The radio masts, each with a lamp on top that shows the state of its cells. */

import { Color, Group, Matrix4, Mesh, MeshBasicMaterial, SphereGeometry, Vector3 } from "three";
import { term } from "../../i18n/index.ts";
import { isSubject } from "../../shared/desk.ts";
import type { Frame } from "../../shared/frame.ts";
import { cellState, type ElementState, NETWORK_INK, networkOf } from "../../shared/radio.ts";
import type { Label, Layer } from "../layer.ts";
import { Batch } from "../models/batch.ts";
import { paint, ring, Solid, shaded } from "../models/solid.ts";
import type { Mast } from "../world/masts.ts";
import type { World } from "../world/world.ts";

const STEEL = 0xd5dbe0;
const LAMPS = { failed: new Color(0xff2020), cut_off: new Color(0xffb020) };
const LAMP_ABOVE_M = 3.4;
const LAMP_REACH_M = 1500;
const NAME_REACH_M = 320;
const PICK_M = 2.5;
const NONE: Label[] = [];

/** A stepped pole on a plinth, with a cabinet and three antenna panels. */
function addMast(solid: Solid, { foot, antenna }: Mast, band: number): void {
  const tall_m = antenna.y - foot.y;
  const base = new Matrix4().setPosition(foot);
  const upwards = (up_m: number) =>
    new Matrix4().makeRotationZ(Math.PI / 2).setPosition(foot.x, foot.y + up_m, foot.z);
  const tube = (from_m: number, to_m: number, radius_m: number, colour: number) =>
    solid.sweep([upwards(from_m), upwards(to_m)], ring(radius_m), colour);
  solid.box(base, [0.7, -0.7, 0], [4.6, 2, 3], 0xb9b6ad);
  solid.box(base, [1.8, 1.2, 0], [1.1, 1.8, 1.6], 0xe9ecee);
  tube(0, tall_m * 0.4, 0.46, STEEL);
  tube(tall_m * 0.4, tall_m * 0.75, 0.36, STEEL);
  tube(tall_m * 0.75, tall_m + 1.4, 0.26, STEEL);
  tube(tall_m - 3.6, tall_m - 2.2, 0.34, band);
  tube(tall_m + 1.4, tall_m + LAMP_ABOVE_M, 0.07, 0x59636e);
  for (const third of [0, 1, 2]) {
    const axes = new Matrix4().makeRotationY((third * 2 * Math.PI) / 3).setPosition(antenna);
    solid.box(axes, [0.55, 0, 0], [0.8, 0.5, 0.2], 0x59636e);
    solid.box(axes, [1.05, 0, 0], [0.26, 2.5, 0.7], 0xf7f8f9);
  }
}

function stateOf(frame: Frame, { cells }: Mast): ElementState {
  const states = cells.map((cell) => cellState(frame, cell));
  return (["failed", "cut_off"] as const).find((state) => states.includes(state)) ?? "working";
}

export function masts({ line, masts }: World): Layer {
  const solid = new Solid();
  const all = masts.all.map((mast) => {
    const [network] = mast.cells.map((cell) => networkOf(line, cell));
    const ink = new Color(network ? NETWORK_INK[network] : STEEL);
    addMast(solid, mast, ink.getHex());
    const lamp = mast.antenna.clone().setY(mast.antenna.y + LAMP_ABOVE_M);
    return { ...mast, ink, lamp, state: "working" as ElementState };
  });
  const poles = shaded(new Mesh(solid.geometry(), paint()));
  const glow = new MeshBasicMaterial({ fog: false, transparent: true });
  const lamps = new Batch(new SphereGeometry(0.42, 10, 6), glow, all.length);
  lamps.renderOrder = 7;
  const object = new Group().add(poles, lamps);
  const [matrix, size] = [new Matrix4(), new Vector3()];
  let seen: Frame | undefined;
  return {
    object,
    update({ camera, distance_m, moment, radio }) {
      object.visible = radio.masts;
      poles.visible = distance_m < 5000;
      glow.depthTest = distance_m < 900;
      lamps.reset();
      if (moment.frame !== seen) for (const mast of all) mast.state = stateOf(moment.frame, mast);
      seen = moment.frame;
      for (const mast of all) {
        const { state } = mast;
        const away_m = mast.lamp.distanceTo(camera.position);
        if (away_m > LAMP_REACH_M && state === "working" && !radio.links) continue;
        // A lamp stays a few pixels across from afar, and one that warns is twice as wide.
        size.setScalar(Math.max(1, away_m / 120) * (state === "working" ? 1 : 2));
        matrix.identity().scale(size).setPosition(mast.lamp);
        lamps.put(matrix, state === "working" ? mast.ink : LAMPS[state], mast.id);
      }
    },
    pick: (ray) =>
      all
        .filter(
          ({ foot, lamp }) => object.visible && ray.distanceSqToSegment(foot, lamp) < PICK_M ** 2,
        )
        .map(({ id, lamp }) => ({
          subject: { kind: "site", id },
          distance_m: lamp.distanceTo(ray.origin),
        })),
    labels: ({ camera, distance_m, radio, selection }) =>
      all.flatMap((mast): Label[] => {
        const { state } = mast;
        const selected = isSubject(selection, "site", mast.id);
        const reach_m = NAME_REACH_M + (radio.links ? Math.min(2 * distance_m, 5000) : 0);
        const near = mast.lamp.distanceTo(camera.position) < reach_m;
        if (!radio.masts || !(near || selected || state === "failed")) return NONE;
        const name = mast.cells.map(({ id }) => id).join(" · ") || mast.id;
        const look = { working: "", failed: " failed", cut_off: " down" }[state];
        return [
          {
            key: `site ${mast.id}`,
            text: state === "working" ? name : `${name} · ${term("element_state", state)}`,
            position: mast.lamp,
            look: `mast${look}${selected ? " selected" : ""}`,
            dot: false,
            priority: selected ? 10 : state === "failed" ? 7 : 2,
            subject: { kind: "site", id: mast.id },
          },
        ];
      }),
  };
}
