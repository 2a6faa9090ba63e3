import { mkdtempSync, readdirSync, readFileSync, rmSync, writeFileSync } from "node:fs";
import { tmpdir } from "node:os";
import { basename, join } from "node:path";
import DxfParser from "dxf-parser";
import { afterAll, describe, expect, it } from "vitest";
import { loadCase, plotPlanViews, plotPushbacks, writeResults } from "../../dist";
import { benchOutlines, surfaceOf } from "../../dist/deposit/surface";
import { handSolution } from "../charts/support.mjs";
import { box, dice, range, sum } from "../support/dice.mjs";
import { boxCase, cellsWhere, judge } from "./support.mjs";

const folder = mkdtempSync(join(tmpdir(), "orebranch-surfaces-"));
afterAll(() => rmSync(folder, { recursive: true }));

/** Positive if the corners turn anticlockwise. */
const areaOf = (corners) =>
  sum(
    corners.map(
      ([x, y], index) =>
        x * corners.at(index - corners.length + 1)[1] - y * corners.at(index - corners.length + 1)[0],
    ),
  ) / 2;

function read(file) {
  const { entities } = new DxfParser().parseSync(readFileSync(file, "utf8"));
  const cornersOf = (type, layer) =>
    entities
      .filter((entity) => entity.type === type && entity.layer === layer)
      .map(({ vertices }) => vertices.map(({ x, y, z }) => [x, y, z]));
  return {
    entities,
    triangles: cornersOf("3DFACE", "SURFACE").map((corners) => corners.slice(0, 3)),
    strings: cornersOf("POLYLINE", "BENCHES"),
  };
}

/** Year 1 takes 3 x 3 blocks from the top bench. Year 2 takes the one under their middle, and a strip to the east. */
const periodOf = ({ ix, iy, iz }) => {
  if (iz === 2 && iy >= 1 && iy <= 3) return [0, 1, 1, 1, 2, 0][ix];
  return iz === 1 && ix === 2 && iy === 2 ? 2 : 0;
};

async function twoPushbacks(grid = {}) {
  const source = await loadCase(boxCase([6, 5, 3]));
  Object.assign(source.mines[0].model.grid, grid);
  const panel = (test) => cellsWhere(source, (cell) => periodOf(cell) > 0 && test(cell));
  const pit = [
    [panel(({ ix, iz }) => ix < 4 && iz === 2), panel(({ iz }) => iz === 1)],
    [panel(({ ix }) => ix === 4)],
  ];
  return judge(source, periodOf, { pushbacks: { pit } });
}

describe("the written surfaces", () => {
  it("are each period's and each pushback's, and replace those of an earlier plan", async () => {
    const out = join(folder, "names");
    await writeResults((await handSolution()).training, out);
    expect(readdirSync(join(out, "surfaces")).map((name) => name.replace(/^north-.*script-/, ""))).toEqual([
      "branch-1+2-period-03.dxf",
      "branch-1-period-04.dxf",
      "branch-2-period-04.dxf",
      "branch-3-period-03.dxf",
      "period-01.dxf",
      "period-02.dxf",
    ]);
    writeFileSync(join(out, "surfaces", "my design.dxf"), "");
    const written = await writeResults(await twoPushbacks(), out);
    const names = ["period-01.dxf", "period-02.dxf", "pushback-1.dxf", "pushback-2.dxf"];
    expect(written.map((file) => basename(file)).slice(-4)).toEqual(names);
    expect(readdirSync(join(out, "surfaces"))).toEqual(["my design.dxf", ...names]);
    expect(readFileSync(join(out, "schedule.csv"), "utf8")).toMatch(
      /^branch,mine,x,y,z,period,pushback\nall,pit,25,25,15,2,1\n/,
    );
    expect(readFileSync(join(out, "benches.csv"), "utf8").trim().split("\n")).toEqual([
      "branch,mine,pushback,bench,period,year,blocks,tonnes",
      "all,pit,1,20,1,1,9,900",
      "all,pit,1,10,2,2,1,100",
      "all,pit,2,20,2,2,3,300",
    ]);
  });

  it("pass through the floor of each column, and cover the pit once", async () => {
    await writeResults(await twoPushbacks(), join(folder, "plain"));
    const { triangles, strings, entities } = read(join(folder, "plain/surfaces/pushback-1.dxf"));
    for (const [x, y, z] of triangles.flat())
      expect(z).toBe([10, 20, 30][Math.max(Math.abs(x - 25), Math.abs(y - 25)) / 10]);
    expect(triangles.map(areaOf)).toEqual(range(32).map(() => 50));
    expect(strings.map((corners) => [corners.length, corners[0][2], areaOf(corners)])).toEqual([
      [4, 10, 100],
      [4, 20, 900],
    ]);
    expect(entities.filter(({ type }) => type === "POLYLINE").every(({ shape }) => shape)).toBe(true);
  });

  it("stand in the world when the grid is rotated", async () => {
    await writeResults(
      await twoPushbacks({ rotation: 90, origin: [500_000, 7_000_000, 1005] }),
      join(folder, "turned"),
    );
    const { triangles } = read(join(folder, "turned/surfaces/period-02.dxf"));
    // The grid's y axis points east, and its x axis south.
    expect(triangles.flat().filter(([, , z]) => z === 1010)[0]).toEqual([500_020, 6_999_980, 1010]);
    expect(Math.min(...triangles.flat().map(([, y]) => y))).toBe(6_999_950);
    expect(Math.min(...triangles.map(areaOf))).toBeGreaterThan(0);
  });
});

it.each(range(10))("outlines just the open ground of ragged bench %i, islands and all", (seed) => {
  const { chance } = dice(`outline/${seed}`);
  const cells = box(7, 6, 1);
  const isMined = cells.map(() => chance(0.65));
  const [ix, iy, iz] = ["ix", "iy", "iz"].map((axis) => cells.map((cell) => cell[axis]));
  const loops = benchOutlines(
    surfaceOf({ grid: { size: [7, 6, 1] }, blockCount: 42, ix, iy, iz }, (block) => isMined[block]),
  );
  const edges = loops.flatMap((loop) => loop.map((corner, index) => [loop.at(index - 1), corner]));
  const crossings = (cell) =>
    edges.filter(([from, to]) => from[0] > cell.ix && from[1] < cell.iy !== to[1] < cell.iy).length;
  expect(cells.map((cell) => crossings(cell) % 2 === 1)).toEqual(isMined);
});

describe("the plan views", () => {
  /** The square metres that each panel colours, by the names in its legend. */
  const coloured = ({ data }) =>
    data
      .filter(({ fill, text }) => fill && text)
      .map(({ xaxis, text, x, y }) => [
        xaxis,
        text,
        sum(
          range(x.length / 5).map((tile) =>
            areaOf(range(4).map((at) => [x[5 * tile + at], y[5 * tile + at]])),
          ),
        ),
      ]);

  it("colour each year's diggings by pushback", async () =>
    expect(coloured(plotPlanViews(await twoPushbacks()))).toEqual([
      ["x", "Pushback 1", 900],
      ["x2", "Pushback 1", 100],
      ["x2", "Pushback 2", 300],
    ]));

  it("colour the ground that each pushback lowers", async () =>
    expect(coloured(plotPushbacks(await twoPushbacks({ rotation: 90 })))).toEqual([
      ["x", "Pushback 1", 900],
      ["x2", "Pushback 2", 300],
    ]));
});
