import assert from "node:assert/strict";
import { test } from "node:test";
import type { HistorySample } from "../src/network/api.ts";
import { historyFigure } from "../src/network/figures.ts";
import { layOut, NODE_HEIGHT, spaced } from "../src/network/layout.ts";
import { breaks, limitText } from "../src/network/measures.ts";
import { Chainage } from "../src/network/ways.ts";
import { buildWorld } from "../src/scene/world/world.ts";
import type { Line } from "../src/shared/line.ts";
import { GRADES, gradeAt, NETWORKS, type SegmentSignal } from "../src/shared/radio.ts";
import { lineOf, segment } from "./support.ts";

/**
 * W ==w==> J ==j==> P ====e====> E      Each network has a cell every `pitch_m` along the main
 *                    \==n==> N          line, listed from east to west, and two gateways.
 */
function fork(pitch_m: number): Line {
  const beam = (id: string, ends: string, x0: number, x1: number, y1 = 0) =>
    segment(id, ends[0] ?? "", ends[1] ?? "", [
      [x0, 0, 12],
      [x1, y1, 12],
    ]);
  const stations = { w: 0, j: 1, e: 4, n: 3 };
  const cells = NETWORKS.flatMap((network) =>
    Array.from({ length: 4000 / pitch_m }, (_, i) => ({
      id: `${network}${i}`,
      site: `M${network}${i}`,
      backhaul: `${network}-BH${i >> 2}`,
      east_m: 4000 - (i + 0.5) * pitch_m,
    })),
  );
  return lineOf({
    segments: [
      beam("w", "WJ", 0, 1000),
      beam("j", "JP", 1000, 2000),
      beam("e", "PE", 2000, 4000),
      beam("n", "PN", 2000, 2800, 600),
    ],
    stations: Object.entries(stations).map(([id, km]) => ({ id, name: id, km })),
    platforms: Object.keys(stations).map((id) => ({
      id,
      station: id,
      segment: id,
      from_m: 0,
      to_m: 60,
      side: "left",
    })),
    user_planes: NETWORKS.map((network) => ({ id: `${network}-U`, network })),
    gateways: ["A1", "A2", "B1", "B2"].map((id) => ({ id: `G${id}`, user_plane: `${id[0]}-U` })),
    backhauls: [...new Set(cells.map((c) => c.backhaul))].map((id) => ({
      id,
      user_plane: `${id[0]}-U`,
    })),
    sites: cells.map(({ site, east_m }) => ({ id: site, east_m, north_m: -24, level_m: 25 })),
    cells,
  });
}

function chainageOf(line: Line): Chainage {
  const none = { cells: [], rsrp_dbm: [], sinr_db: [] };
  const signals = line.segments.map(({ id, length_m, points }) => ({
    segment: id,
    offsets_m: [0, length_m],
    km: [0, length_m].map((m) => ((points[0]?.[0] ?? 0) + m) / 1000),
    networks: { A: none, B: none },
  }));
  return new Chainage(line, signals);
}

test("a branch is a way of its own, which shares the kilometres of the main line", () => {
  const chainage = chainageOf(fork(500));
  assert.deepEqual(
    chainage.ways.map(({ stations }) => stations.map(({ id }) => id).join("")),
    ["wje", "wjn"],
  );
  assert.deepEqual(
    ["w", "e", "n"].map((id) => chainage.branchOf(id)),
    [0, 0, 1],
  );
  assert.deepEqual([chainage.km("e", 500), chainage.km("n", 500)], [2.5, 2.5]);
});

test("things are moved apart only where they would overlap, and stay within bounds", () => {
  const xs = (...wanted: number[]) =>
    spaced(
      wanted.map((x) => ({ x, width: 20 })),
      0,
      300,
    ).map(({ x }) => x);
  assert.deepEqual(xs(200, 100, 100), [88, 112, 200]);
  assert.deepEqual(xs(0, 0, 300), [10, 34, 290]);
});

for (const pitch_m of [1000, 40]) {
  test(`with a cell every ${pitch_m} m, the topology has them in order and nothing overlaps`, () => {
    const line = fork(pitch_m);
    const { nodes, wires, width, height, y } = layOut(line, chainageOf(line), 900);
    assert.equal(width > 900, pitch_m === 40);
    assert.equal(nodes.length, 2 + 2 + 4 + line.backhauls.length + line.cells.length);
    assert.equal(wires.length, 2 * 4 + line.backhauls.length + line.cells.length);
    nodes.forEach((a, i) => {
      assert.ok(a.x >= a.width / 2 && a.x <= width - a.width / 2 && a.y > 0 && a.y < height, a.id);
      assert.ok(a.network === "A" ? a.y < y(0) : a.y > y(1), a.id);
      for (const b of nodes.slice(0, i)) {
        const apart = Math.abs(a.x - b.x) >= (a.width + b.width) / 2;
        assert.ok(apart || Math.abs(a.y - b.y) >= NODE_HEIGHT, `${a.id} on ${b.id}`);
      }
    });
    const cells = nodes.filter(({ kind, network }) => kind === "cell" && network === "A");
    assert.deepEqual(
      cells.toSorted((a, b) => b.x - a.x).map(({ id }) => id),
      line.cells.slice(0, cells.length).map(({ id }) => id),
    );
  });
}

test("a point is graded by the worse of RSRP and SINR, and Best takes the better network", () => {
  const signal: SegmentSignal = {
    segment: "w",
    offsets_m: [],
    km: [],
    networks: {
      A: { cells: [], rsrp_dbm: [-70, -70, -121, null], sinr_db: [20, -6, 0, null] },
      B: { cells: [], rsrp_dbm: [-90, -100, -110, null], sinr_db: [9, 9, 9, null] },
    },
  };
  const grades = (carrier: "A" | "best") =>
    [0, 1, 2, 3].map((point) => GRADES[gradeAt(signal, carrier, point)]?.name);
  assert.deepEqual(grades("A"), ["strong", "thin", "none", "none"]);
  assert.deepEqual(grades("best"), ["strong", "fair", "thin", "none"]);
});

test("a limit is a ceiling or a floor, and a missing figure breaks none", () => {
  const limits = { loss: 0.01, availability: 0.9998 };
  assert.deepEqual(
    [0.01, 0.011, null].map((loss) => breaks("loss", loss, limits)),
    [false, true, false],
  );
  assert.ok(breaks("availability", 0.9997, limits));
  assert.equal(limitText("availability", limits), "≥ 99.98");
});

test("the history is not drawn across minutes that have no sample", () => {
  const samples = [60, 120, 600].map((t) => ({ t, network: "A", loss: 0.5 }) as HistorySample);
  const [trace] = historyFigure(samples, "loss", 100, null).traces;
  assert.deepEqual(trace && "y" in trace && trace.y, [50, 50, null, 50]);
});

test("a mast reaches from the ground to its antenna, and the scenery can ask where it is", () => {
  const { masts, ground } = buildWorld(fork(1000));
  assert.equal(masts.all.length, 8);
  for (const { foot, antenna } of masts.all) {
    assert.deepEqual([foot.y, antenna.y], [ground.heightAt(foot), 25]);
    assert.ok(masts.within(foot.x + 9, foot.z, 10) && !masts.within(foot.x + 11, foot.z, 10));
  }
});
