/** Flexible-beam switches: a chain of short lengths of beam, which bends from one leg to the other. */

import { Color, Group, Matrix4, MeshBasicMaterial, SphereGeometry, Vector3 } from "three";
import { leaving, pointOn } from "../../shared/track.ts";
import type { Layer } from "../layer.ts";
import { Batch } from "../models/batch.ts";
import { addRib, sweepBeam } from "../models/beam.ts";
import { ORIGIN, paint, Solid } from "../models/solid.ts";
import { BEAM_HEIGHT_M } from "../world/dimensions.ts";
import { spread } from "../world/plan.ts";
import { axesAt, type World } from "../world/world.ts";

const BEAM = 0xf0a92e;
const JOINT = 0x4a4130;
const INDICATOR = {
  normal: new Color(0x19d86b),
  reverse: new Color(0xffe23a),
  moving: new Color(0xff3030),
};
const LINK_M = 2.5;
const LAMP_ABOVE_M = BEAM_HEIGHT_M + 1.5;
const REACH_M = 2000;
/** The switches in reach are listed again when the camera has moved this far. */
const SLACK_M = 50;

export function switches({ line, track }: World): Layer {
  const all = line.switches.map(({ id, normal, reverse, length_m }) => {
    const joints = (leg: string) =>
      spread(0, length_m, LINK_M).map((along_m) =>
        pointOn([leaving(track.beam(leg), id)], along_m),
      );
    return { id, normal: joints(normal), reverse: joints(reverse), position: 0, detected: true };
  });
  const link = new Solid().finish(0.3, 0.15);
  sweepBeam(link, [ORIGIN, ORIGIN.clone().setPosition(LINK_M, 0, 0)], BEAM);
  addRib(link, ORIGIN, 0.22, 0.09, JOINT);
  const post = new Solid().box(ORIGIN, [0, BEAM_HEIGHT_M + 0.7, 0], [0.14, 1.4, 0.14], JOINT);
  post.box(ORIGIN, [0, BEAM_HEIGHT_M + 0.25, 0], [1.2, 0.5, 0.9], JOINT);
  const material = paint();
  const links = new Batch(
    link.geometry(),
    material,
    all.reduce((sum, each) => sum + each.normal.length, 0),
  );
  const drives = new Batch(post.geometry(), material, all.length);
  const lamp = new SphereGeometry(0.34, 10, 6).translate(0, LAMP_ABOVE_M, 0);
  const lamps = new Batch(lamp, new MeshBasicMaterial(), all.length);
  lamps.castShadow = false;
  const [from, to, size] = [new Vector3(), new Vector3(), new Vector3(1, 1, 1)];
  const matrix = new Matrix4();
  const listedAt = new Vector3(Infinity, 0, 0);
  let listed_m = 0;

  function draw({ normal, reverse, position, detected }: (typeof all)[number]): void {
    for (let i = 1; i < normal.length; i++) {
      from.lerpVectors(normal[i - 1] as Vector3, reverse[i - 1] as Vector3, position);
      to.lerpVectors(normal[i] as Vector3, reverse[i] as Vector3, position).sub(from);
      axesAt(from, to, matrix);
      if (i === 2) {
        const lying = position === 0 ? "normal" : position === 1 ? "reverse" : "moving";
        drives.put(matrix);
        lamps.put(matrix, INDICATOR[detected ? lying : "moving"]);
      }
      links.put(matrix.scale(size.setX(to.length() / LINK_M)));
    }
  }

  return {
    object: new Group().add(links, drives, lamps),
    update({ camera, moment, quality }) {
      const reach_m = REACH_M * quality.reach;
      let stale = reach_m !== listed_m || listedAt.distanceTo(camera.position) > SLACK_M;
      for (const each of all) {
        const position = Math.round((moment.switches.get(each.id) ?? 0) * 1000) / 1000;
        const detected = !moment.frame.controls.undetected_switches.includes(each.id);
        stale ||= position !== each.position || detected !== each.detected;
        each.position = position;
        each.detected = detected;
      }
      if (!stale) return;
      listedAt.copy(camera.position);
      listed_m = reach_m;
      for (const batch of [links, drives, lamps]) batch.reset();
      for (const each of all)
        if (listedAt.distanceTo(each.normal[0] as Vector3) < reach_m) draw(each);
    },
  };
}
