import { beforeAll, describe, expect, it } from "vitest";
import { audit, evaluate, loadCase, solve, summarise, valueSchedule, writeResults } from "../../dist";
import { scratch } from "../files/support";
import { boxCase } from "../geometry/support.mjs";
import { lensCase } from "../pushbacks/support.mjs";
import { onThisThread, QUICK, withMine } from "./support.mjs";

const { path, write } = scratch();
onThisThread();

const placed = ({ training }) => training.schedule().map(({ x, y, z, period }) => [x, y, z, period]);
const kinds = (violations) => [...new Set(violations.map(({ constraint }) => constraint))];

describe("a schedule that was exported", () => {
  const spec = lensCase(1, undefined, { firstYear: 2031 });
  let [first] = [];
  beforeAll(async () => {
    first = await solve(await loadCase(spec), { ...QUICK, method: "static" });
    await writeResults(first.training, path("first"));
  });

  /** The case with the first plan's years and pushbacks as columns. */
  function withColumns(mine, yearOf = (period) => 2030 + period) {
    const { blockSize, blocks } = spec.mines[0].deposit;
    const rows = new Map(
      first.training
        .schedule()
        .map((row) => [[row.x, row.y, row.z].map((at, axis) => at / blockSize[axis] - 0.5).join(), row]),
    );
    const marked = blocks.map((block) => {
      const row = rows.get([block.ix, block.iy, block.iz].join());
      return { ...block, YEAR: row ? yearOf(row.period) : 0, STAGE: row?.pushback ?? 0 };
    });
    return loadCase(withMine(spec, { deposit: { blockSize, blocks: marked }, ...mine }));
  }

  it.each([
    ["its file", () => loadCase(withMine(spec, { scheduleColumn: { file: path("first", "schedule.csv") } }))],
    ["a column of years", () => withColumns({ scheduleColumn: "YEAR" })],
    ["a column of periods", () => withColumns({ scheduleColumn: "year" }, (period) => period)],
  ])("gives the same blocks in the same years, and about the same value, from %s", async (_, load) => {
    const source = await load();
    const given = await valueSchedule(source, QUICK);
    expect(placed(given)).toEqual(placed(first));
    expect(given.violations).toEqual([]);
    expect(given.objective).toBeGreaterThan(0.99 * first.objective);
    expect(evaluate(source, given.plan).npv).toEqual(given.npv);
  });

  it("is never made worse", async () => {
    const source = await withColumns({ scheduleColumn: "YEAR", pushbackColumn: "STAGE" });
    const improved = await solve(source, { ...QUICK, method: "static", seed: 5 });
    expect(placed(improved.given)).toEqual(placed(first));
    expect(improved.objective).toBeGreaterThanOrEqual(improved.given.objective);
    expect(audit(source, improved.plan)).toEqual([]);
    expect(summarise(improved)).toContain('set "moveWalls": true');
  });

  it("is improved if it wastes a year", async () => {
    const source = await withColumns({ scheduleColumn: "YEAR" }, (period) =>
      period < 6 ? 2031 + period : 0,
    );
    const improved = await solve(source, { ...QUICK, method: "static" });
    expect(improved.objective).toBeGreaterThan(1.05 * improved.given.objective);
    expect(summarise(improved)).toMatch(/above that of the schedule as given[\s\S]*mined earlier/);
  });
});

it("moves the walls of pushbacks that leave ore behind, but only if asked", async () => {
  const spec = lensCase(1);
  const blocks = spec.mines[0].deposit.blocks.map((block) => ({ ...block, STAGE: Number(block.iz > 3) }));
  const drawn = withMine(spec, { deposit: { ...spec.mines[0].deposit, blocks }, pushbackColumn: "STAGE" });
  const [fixed, source] = [await loadCase(drawn), await loadCase(withMine(drawn, { moveWalls: true }))];
  const [kept, moved] = [
    await solve(fixed, { ...QUICK, method: "static" }),
    await solve(source, { ...QUICK, method: "static" }),
  ];
  const floorOf = (solution) => Math.min(...placed(solution).map(([, , z]) => z));
  expect(floorOf(kept)).toBe(45);
  expect(floorOf(moved)).toBeLessThan(45);
  expect(moved.objective).toBeGreaterThan(1.2 * kept.objective);
  expect(audit(source, moved.plan)).toEqual([]);
  await expect(loadCase(withMine(spec, { moveWalls: true }))).rejects.toThrow(
    /moveWalls: .*"pushbackColumn"/,
  );
});

describe("a schedule that breaks the rules", () => {
  // The middle column is dug from the bottom up, through ground that is excluded.
  const upsideDown = ({ ix, iz }) => ({ CU: 9, YEAR: ix === 1 ? 1 + iz : 0 });
  const spec = (columns = upsideDown, more = {}) =>
    boxCase([3, 1, 3], columns, { scheduleColumn: "YEAR", exclude: "z < 10" }, more);

  it("is valued as it stands, with its breaches", async () => {
    const given = await valueSchedule(await loadCase(spec()), QUICK);
    expect(placed(given).map(([, , z, period]) => [z, period])).toEqual([
      [5, 1],
      [15, 2],
      [25, 3],
    ]);
    expect(given.npv.mean).toBeCloseTo(600 / 1.1 + 600 / 1.1 ** 2 + 600 / 1.1 ** 3);
    expect(kinds(given.violations)).toEqual(["slope", "excluded"]);
  });

  it("is improved to one that keeps them", async () => {
    const source = await loadCase(spec());
    const improved = await solve(source, QUICK);
    expect(audit(source, improved.plan)).toEqual([]);
    expect(improved.objective).toBeCloseTo((6 * 600) / 1.1);
  });

  it.each([
    [2031, {}, /is mined in year 2031\. The case ends in 3.*"firstYear"/],
    [2029, { firstYear: 2031 }, /The case begins in 2031.*"minedOut"/],
    [1.5, {}, /Give each block its year, from 1 to 3/],
    ["soon", {}, /holds text/],
    [0, {}, /mines no block/],
  ])("is refused with the year %s", (YEAR, more, message) =>
    expect(loadCase(spec(() => ({ YEAR }), more))).rejects.toThrow(message),
  );

  it.each([
    ["x,y,z,period\n5,5,25,1\n7,5,25,1\n", /line 3.*No block has its centroid at \(7, 5, 25\)/],
    ["x,y,z,period\n5,5,25,1\n5,5,25,2\n", /line 3.*listed twice/],
    ["x,y,z,when\n5,5,25,1\n", /no column "period"/],
    ["x,y,z,period\n5,5,25,soon\n", /line 2.*period is "soon"/],
    ["branch,x,y,z,period\na,5,5,25,1\nb,5,5,25,2\n", /the branch "a" and the "b"\. Name one/],
  ])("is refused from the file %#", (text, message) =>
    expect(loadCase(withMine(spec(), { scheduleColumn: { file: write("bad.csv", text) } }))).rejects.toThrow(
      message,
    ),
  );
});
