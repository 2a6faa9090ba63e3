import { describe, expect, it } from "vitest";
import { loadCase, ultimatePits } from "../../dist";
import { angleToward } from "../../dist/deposit/cone";
import { slopeOffsets, slopePredecessors } from "../../dist/deposit/slope";
import { pitFinder } from "../../dist/engine/pit/pit-finder";
import { box, dice, range, sum } from "../support/dice.mjs";
import { boxCase } from "./support.mjs";

const layoutOf = (size, cells) => ({
  grid: { size, blockSize: [10, 10, 10], origin: [0, 0, 0] },
  blockCount: cells.length,
  ix: Int32Array.from(cells, (cell) => cell[0]),
  iy: Int32Array.from(cells, (cell) => cell[1]),
  iz: Int32Array.from(cells, (cell) => cell[2]),
});

describe("slope", () => {
  it("needs 17 offsets for cubes at 45 degrees over 8 benches", () => {
    expect(slopeOffsets({ angle: 45, benches: 8 }, [30, 30, 30])).toHaveLength(17);
  });

  it("looks through a gap in a sparse model", () => {
    const cells = [
      [0, 0, 0],
      [2, 0, 2],
      [3, 0, 2],
    ];
    const arcs = slopePredecessors(layoutOf([4, 1, 3], cells), { angle: 45, benches: 2 });
    expect([...arcs.blocks.slice(arcs.start[0], arcs.start[1])]).toEqual([1]);
  });
});

/** Interpolates along the sorted list, with its ends repeated a turn away. */
function naiveAngle(wall, azimuth) {
  if (typeof wall === "number") return wall;
  const points = [-360, 0, 360]
    .flatMap((turn) => wall.map(([listed, angle]) => [listed + turn, angle]))
    .sort(([a], [b]) => a - b);
  const at = (azimuth + 720) % 360;
  const next = points.findIndex(([listed]) => listed > at);
  const [[a, from], [b, to]] = [points[next - 1], points[next]];
  return from + ((to - from) * (at - a)) / (b - a);
}

/** For each block, every block that it needs by any chain of `needs`. Blocks are listed from the bottom up. */
function chained(count, needs) {
  const all = [];
  for (const block of range(count).reverse())
    all[block] = new Set(needs(block).flatMap((other) => [other, ...all[other]]));
  return all.map((set) => [...set].sort((a, b) => a - b));
}

/** Compares every pair of cells of a full grid, in world directions. */
function naiveNeeds({ grid, ix, iy, iz, blockCount }, wallOf, benches) {
  const turn = (grid.rotation * Math.PI) / 180;
  return chained(blockCount, (block) =>
    range(blockCount).filter((other) => {
      const up = iz[other] - iz[block];
      if (up < 1 || up > benches) return false;
      const [x, y] = [
        (ix[other] - ix[block]) * grid.blockSize[0],
        (iy[other] - iy[block]) * grid.blockSize[1],
      ];
      const [east, north] = [
        x * Math.cos(turn) + y * Math.sin(turn),
        y * Math.cos(turn) - x * Math.sin(turn),
      ];
      const rise = (Math.atan2(up * grid.blockSize[2], Math.hypot(x, y)) * 180) / Math.PI;
      return rise >= naiveAngle(wallOf(block), (Math.atan2(east, north) * 180) / Math.PI) - 1e-7;
    }),
  );
}

function randomSetting(seed, size) {
  const { between, whole, pick, chance } = dice(`slope/${seed}`);
  const layout = layoutOf(size, box(...size).map(Object.values));
  Object.assign(layout.grid, {
    blockSize: [pick([10, 15]), pick([10, 25]), pick([10, 12])],
    rotation: pick([0, 90, between(0, 360)]),
  });
  const wall = () =>
    chance(0.3) ? between(25, 70) : range(whole(1, 5)).map(() => [between(0, 360), between(25, 70)]);
  const [angles, benches] = [range(3).map(wall), whole(2, 4)];
  const zone = Uint16Array.from(layout.iz, (z) => (seed % 4 === 1 ? z % 3 : whole(0, 2)));
  return seed % 2
    ? { layout, slope: { angles, zone, benches }, wallOf: (block) => angles[zone[block]] }
    : { layout, slope: { angle: angles[0], benches }, wallOf: () => angles[0] };
}

describe("slopes by azimuth and by zone", () => {
  it("interpolate through north", () => {
    const wall = [
      [350, 30],
      [10, 50],
      [180, 40],
    ];
    expect([0, 5, 10, 95, 265, -10].map((azimuth) => angleToward(wall, azimuth))).toEqual([
      40, 45, 50, 45, 35, 30,
    ]);
  });

  it.each(range(16))("need just what the whole cones need, on grid %i", (seed) => {
    const { layout, slope, wallOf } = randomSetting(seed, [7, 6, 5]);
    const { start, blocks } = slopePredecessors(layout, slope);
    expect(
      chained(layout.blockCount, (block) => [...blocks.subarray(start[block], start[block + 1])]),
    ).toEqual(naiveNeeds(layout, wallOf, slope.benches));
  });

  it.each(range(12))("give the best of all pits, on grid %i", (seed) => {
    const { layout, slope, wallOf } = randomSetting(seed, [8, 7, 4]);
    const needs = naiveNeeds(layout, wallOf, slope.benches);
    const { between, whole } = dice(seed);
    const ore = [...new Set(range(7).map(() => whole(0, 111)))];
    const values = new Float64Array(layout.blockCount).map((_, block) =>
      ore.includes(block) ? between(2, 30) : -1,
    );
    // A best pit is the cones of some of the ore.
    const worths = range(1 << ore.length).map((mask) => {
      const pit = new Set(ore.flatMap((block, bit) => (mask & (1 << bit) ? [block, ...needs[block]] : [])));
      return sum([...pit].map((block) => values[block]));
    });
    expect(pitFinder(layout, slope)(values).value).toBeCloseTo(Math.max(...worths), 9);
  });
});

describe("a case's slope", () => {
  const isOre = ({ ix, iy, iz }) => ix === 6 && iy === 0 && iz === 0;
  /** The pit of one rich block under a section: its first and last column on each bench, from the bottom. */
  async function benchesOfPit(slope, columns = (_) => ({}), mine = {}) {
    const source = await loadCase(
      boxCase([13, 1, 3], (cell) => ({ CU: isOre(cell) ? 90 : 0, ...columns(cell) }), { slope, ...mine }),
    );
    const { inside } = ultimatePits(source).expected;
    return range(3)
      .map((z) => inside.subarray(13 * z, 13 * z + 13))
      .map((row) => [row.indexOf(1), row.lastIndexOf(1)]);
  }
  const ROCK = ({ iz }) => ({ ROCK: iz === 0 ? "fresh" : "oxide" });

  it("lays the east wall back when the azimuth 90 is flat", async () =>
    expect(
      await benchesOfPit({
        byAzimuth: [
          [90, 26],
          [270, 45],
        ],
      }),
    ).toEqual([
      [6, 6],
      [5, 8],
      [4, 10],
    ]));

  it("flattens in weak rock", async () =>
    expect(
      await benchesOfPit({ angle: 45, byRock: { Oxide: 26 } }, ROCK, { materialColumn: "ROCK" }),
    ).toEqual([
      [6, 6],
      [5, 7],
      [3, 9],
    ]));

  it("takes a column before the rock, except where it is blank", async () => {
    const columns = (cell) => ({ ...ROCK(cell), DIP: cell.ix === 7 ? 18 : 0 });
    const slope = { byRock: { oxide: 26, fresh: 45 }, rockColumn: "ROCK", column: "DIP" };
    expect(await benchesOfPit(slope, columns)).toEqual([
      [6, 6],
      [5, 7],
      [3, 10],
    ]);
  });

  it("keeps a weak block's own cone through a gap and through steeper rock", async () => {
    const columns = ({ ix, iz }) => (iz === 1 && ix === 8 ? null : { DIP: iz === 0 ? 26 : 80 });
    const spec = boxCase([13, 1, 3], columns, { slope: { column: "DIP" } });
    const source = await loadCase(spec);
    const { start, blocks } = source.predecessors(0);
    const needs = chained(38, (block) => [...blocks.subarray(start[block], start[block + 1])])[6];
    const { ix, iz } = source.mines[0].model;
    expect(needs.filter((block) => iz[block] === 2).map((block) => ix[block])).toEqual([
      2, 3, 4, 5, 6, 7, 8, 9, 10,
    ]);
  });

  it.each([
    [{}, /slope\.angle: This field is missing/],
    [
      {
        byAzimuth: [
          [0, 40],
          [360, 50],
        ],
      },
      /byAzimuth: The azimuth 0 has two angles/,
    ],
    [{ angle: 45, byRock: { oxide: 30 } }, /slope\.rockColumn: Slopes by rock need the column/],
    [{ byRock: { oxide: 30 }, rockColumn: "ROCK" }, /\(5, 5, 5\) has no slope from its rock/],
    [{ column: "ROCK" }, /slope\.column: The column "ROCK" holds text/],
    [{ column: "DIP" }, /has a slope of 0\.79\. Give degrees/],
    [{ column: "DIPS" }, /Did you mean "DIP"/],
  ])("refuses %j", (slope, message) =>
    expect(benchesOfPit(slope, (cell) => ({ ...ROCK(cell), DIP: 0.79 }))).rejects.toThrow(message),
  );

  it("warns of a rock that no block has", async () => {
    const slope = { angle: 45, byRock: { oxid: 30 }, rockColumn: "ROCK" };
    expect((await loadCase(boxCase([2, 1, 2], ROCK, { slope }))).warnings).toEqual([
      'pit: No block has the ROCK "oxid", so its slope is not used. Did you mean "oxide"?',
    ]);
  });
});
