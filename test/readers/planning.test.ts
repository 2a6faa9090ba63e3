/** What the reader finds must reach the plan, the files and the charts. */
import { readFileSync } from "node:fs";
import { dirname, join } from "node:path";
import { beforeAll, describe, expect, it } from "vitest";
import {
  annealPlan,
  audit,
  evaluate,
  loadCase,
  loadPlan,
  plotSchedule,
  savePlan,
  writeResults,
} from "../../dist";
import { centroidOf } from "../../dist/deposit/block-model";
import { slopePredecessors } from "../../dist/deposit/slope";
import { formatCsv } from "../../dist/io/csv";
import { scheduleSheet } from "../../dist/io/plan-tables";
import { orebranch } from "../linear/files";
import { blocks, caseOn, lines, save, table, turn } from "./support";

const rowsOf = (text) => {
  const [names, ...rows] = text
    .trim()
    .split(/\r?\n/)
    .map((line) => line.split(","));
  return rows.map((cells) => Object.fromEntries(cells.map((cell, at) => [names[at], Number(cell)])));
};
const planFor = async (source) =>
  (await annealPlan(source, { method: "two-stage", start: "greedy", moves: 0 })).plan;

describe("a model that is rotated by 60 degrees", () => {
  const cells = blocks([7, 5, 3]).map((block) => ({ ...block, world: turn(block.x, block.y, 60) }));
  const file = save(`X,Y,Z,DENSITY,CU\n${cells.map(({ world, z }) => [...world, z, 2, 2]).join("\n")}\n`);
  const east = 512_290;
  const isKept = ({ world }) => world[0] <= east;
  let [source, evaluation, folder] = [];
  beforeAll(async () => {
    source = await loadCase(
      caseOn({ file }, { slope: { angle: 90 }, exclude: `x > ${east}`, additive: { northing: "y" } }),
    );
    evaluation = evaluate(source, await planFor(source));
    folder = dirname(save(""));
    await writeResults(evaluation, folder);
  });
  const sorted = (points) => points.map((point) => point.map((metres) => metres.toFixed(2)).join()).sort();

  it("gives formulas and schedule.csv the file's own coordinates", () => {
    const mined = rowsOf(readFileSync(join(folder, "schedule.csv"), "utf8"));
    expect(cells.filter(isKept).length).toBeGreaterThan(20);
    expect(cells.filter(isKept).length).toBeLessThan(85);
    expect(sorted(mined.map(({ x, y, z }) => [x, y, z]))).toEqual(
      sorted(cells.filter(isKept).map(({ world, z }) => [...world, z])),
    );
    const northings = [...source.mines[0].orebody.amounts(0).get("northing")];
    expect(sorted(northings.map((y) => [y]))).toEqual(sorted(cells.map(({ world }) => [world[1]])));
  });

  it("keeps its rotation in the plan file", async () => {
    await savePlan(evaluation.plan, join(folder, "saved.json"));
    const plan = await loadPlan(join(folder, "saved.json"));
    expect(plan.grids.pit.rotation).toBe(330);
    expect(audit(source, plan)).toEqual([]);
  });

  /** Whether a point in the world is on the grid of half cells. */
  const isOnGrid = (x, y) => {
    const [along, across] = turn(x - 512_000, y - 7_340_000, -60).map(
      (metres, axis) => metres - [512_000, 7_340_000][axis],
    );
    return [along / 5, across / 10].every((count) => Math.abs(count - Math.round(count)) < 1e-3);
  };

  it("has its surfaces and its benches drawn where it lies", () => {
    const dxf = readFileSync(join(folder, "surfaces/period-01.dxf"), "utf8");
    const faces = [...dxf.matchAll(/AcDbFace\n10\n(\S+)\n20\n(\S+)/g)];
    expect(faces.length).toBeGreaterThan(10);
    expect(faces.filter(([, x, y]) => !isOnGrid(Number(x), Number(y)))).toEqual([]);
    const corners = plotSchedule(evaluation, { view: "bench" })
      .data.filter(({ fill }) => fill)
      .flatMap(({ x, y }) => x.flatMap((value, at) => (value === null ? [] : [[value, y[at]]])));
    expect(corners.length).toBeGreaterThan(7);
    expect(corners.filter(([x, y]) => !isOnGrid(x, y))).toEqual([]);
    expect(JSON.stringify(plotSchedule(evaluation).layout)).toContain("toward azimuth 60°");
  });

  it("has its flat wall on the side that the case names", async () => {
    const slope = {
      byAzimuth: [
        [0, 80],
        [60, 80],
        [90, 12],
        [120, 80],
      ],
    };
    const sloped = await loadCase(caseOn({ file }, { slope }));
    const { model } = sloped.mines[0];
    const { start, blocks: above } = slopePredecessors(model, { angle: slope.byAzimuth, benches: 2 });
    const middle = [...model.ix.keys()].find(
      (block) => model.ix[block] === 3 && model.iy[block] === 2 && model.iz[block] === 0,
    );
    const [x, y] = centroidOf(model, middle);
    const bearings = [...above.subarray(start[middle], start[middle + 1])]
      .map((block) => centroidOf(model, block))
      .filter((point) => Math.hypot(point[0] - x, point[1] - y) > 1)
      .map((point) => (Math.atan2(point[0] - x, point[1] - y) * 180) / Math.PI);
    expect(bearings.length).toBeGreaterThan(0);
    expect(bearings.filter((bearing) => bearing <= 60 || bearing >= 120)).toEqual([]);
  });
});

it.each([
  [
    "indices that count down",
    `I,J,K,RL,DENSITY,CU\n${lines((b) => [b.i + 1, b.j + 1, 2 - b.k, b.z, 2, 2])}`,
    ({ ix, iy, iz, z }) => [ix, iy, iz, z],
    (b) => [b.i + 1, b.j + 1, 2 - b.k, b.z],
  ],
  [
    "feet",
    table("X_FT,Y_FT,Z_FT,DENSITY,CU", () => [2, 2]),
    (row) => [row.x_ft, row.y_ft, row.z_ft],
    ({ x, y, z }) => [x, y, z],
  ],
])("gives schedule.csv a way back to a file in %s", async (_, text, found, expected) => {
  const source = await loadCase(caseOn({ file: save(text), blockSize: [10, 20, 5] }));
  const sheet = scheduleSheet(evaluate(source, await planFor(source)));
  const rows = rowsOf([...formatCsv(sheet.columns, sheet.rows)].join(""));
  expect(rows.map(found).sort()).toEqual(blocks().map(expected).sort());
});

it("gives pit the reader's flags", () => {
  // In pairs along the rows, the top bench is worth 2, -2 and 8, and the one below is barren.
  const values = [3, -1, 4, -6, 9, -1];
  const file = save(
    `A;B;C;W\n${lines(({ x, y, z, i, k }) => [x, y, z, k ? values[i] : -1], [6, 1, 2], ";")}`,
  );
  const flags =
    "--attribute W --column x=A --column y=B --column z=C --delimiter ; --block-size 10,20,5 --reblock 2,1,1";
  expect(orebranch("pit", file, ...flags.split(" "))).toMatchObject({
    status: 0,
    expected: { value: 10, blocks: 2 },
  });
});
