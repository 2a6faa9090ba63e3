import { beforeAll, describe, expect, it } from "vitest";
import { annealPlan, audit, compare, loadCase, midTermPlan, solve } from "../../dist/index";
import { box, mean } from "../support/dice.mjs";
import { naiveObjective, pathsThrough, slopeBreaks } from "../support/naive.mjs";
import { withForks } from "../support/random-case.mjs";
import { useThisThread } from "../support/this-thread.mjs";
import { dugBlocks, lensCase, lensMine, mostSunk } from "./support.mjs";

useThisThread();
const STATIC = { method: "static", effort: "quick" };
const dugOf = (plan, mine) => dugBlocks(plan, pathsThrough(plan.root)[0], mine);

/** The audit's measure of width is itself tested against a count by hand. */
function expectDiggable(spec, { plan, training, objective }) {
  expect(audit(training.case, plan)).toEqual([]);
  expect(slopeBreaks(spec, plan)).toBe(0);
  expect(objective / naiveObjective(spec, plan)).toBeCloseTo(1, 9);
  expect(objective).toBeGreaterThan(0);
  for (const mine of spec.mines)
    for (const periods of pathsThrough(plan.root))
      expect(10 * mostSunk(dugBlocks(plan, periods, mine))).toBeLessThanOrEqual(
        mine.mineable?.sinkingRate ?? 60,
      );
}

describe("a mineable case", () => {
  const spec = lensCase(1);
  let [source, ladder] = [];
  beforeAll(async () => {
    source = await loadCase(spec);
    ladder = await compare(source, { effort: "quick" });
  });

  it("can be dug at every step of the ladder, where the free plan cannot", async () => {
    const { steps, twoStageCharged, conventional, adaptive } = ladder;
    for (const step of [...steps, twoStageCharged, conventional, adaptive]) expectDiggable(spec, step);
    const free = await solve(
      await loadCase(lensCase(1, [lensMine(1, "pit", { mineable: undefined })])),
      STATIC,
    );
    expect(audit(source, free.plan).map(({ constraint }) => constraint)).toContain("width");
    expect(free.conventional).toBeUndefined();
  });

  it("has each pushback in one piece", () => {
    for (const { training } of ladder.steps)
      expect(training.workings()).toMatchObject([{ splitPushbacks: 0 }]);
  });

  it("is set against the conventional plan, realization by realization", () => {
    const { conventional, adaptive } = ladder;
    const npv = ({ heldOut }) => mean(heldOut.realizations.map((row) => row.npv));
    expect(conventional.gain.heldOut.mean).toBeCloseTo(npv(adaptive) - npv(conventional), 3);
  });

  it("keeps the limits in both branches of a fork, and in their mid-term periods", async () => {
    const from = withForks(ladder.steps[2].plan, ["crusher", 2, null, null]);
    const forked = await annealPlan(source, { from, moves: 20_000 });
    expectDiggable(spec, forked);
    const [buying, waiting] = pathsThrough(forked.plan.root).map((periods) =>
      periods.map(({ blocks }) => blocks),
    );
    expect(buying).not.toEqual(waiting);

    const terms = await midTermPlan(source, forked.plan, { years: 2, terms: 2, effort: "quick" });
    expect(audit(terms.training.case, terms.plan)).toEqual([]);
    const yearOf = (term) => (term <= 4 ? Math.ceil(term / 2) : term - 2);
    const [mine] = spec.mines;
    const moved = [0, 1].flatMap((path) => {
      const [cut, whole] = [terms, forked].map(({ plan }) =>
        dugBlocks(plan, pathsThrough(plan.root)[path], mine),
      );
      return cut.filter(({ period }, block) => yearOf(period) !== whole[block].period);
    });
    expect(moved).toEqual([]);
    expect(new Set(dugOf(terms.plan, mine).map(({ period }) => period))).toContain(1);
  });

  it("refuses to search on from a plan that has no pushbacks", async () => {
    const { pushbacks, ...from } = ladder.dynamic.plan;
    await expect(annealPlan(source, { from })).rejects.toThrow("does not follow pushbacks");
  });
});

it.each([
  ["a width alone", [lensMine(2, "pit", { mineable: { width: 60 } })]],
  ["a sinking rate alone", [lensMine(3, "pit", { mineable: { sinkingRate: 10 } })]],
  ["a second mine that is free", [lensMine(4), lensMine(4, "south", { mineable: undefined })]],
  ["two mines", [lensMine(5), lensMine(5, "south")]],
])("keeps the limits with %s, and beats the conventional plan", async (_, mines) => {
  const spec = lensCase(0, mines);
  // At the default effort. With two mines, quick effort often does no better than take the conventional plan over.
  const solution = await solve(await loadCase(spec), { method: "static" });
  expectDiggable(spec, solution);
  expectDiggable(spec, solution.conventional);
  expect(solution.objective).toBeGreaterThan(solution.conventional.objective);
  for (const mine of mines)
    expect(dugOf(solution.plan, mine).some(({ period }) => period < Infinity)).toBe(true);
});

it.each([
  ["in pushbacks", { width: 60, sinkingRate: 30 }, "lp"],
  ["block by block", undefined, "lp"],
  ["from the greedy start", undefined, "greedy"],
])("leaves excluded ground, and digs barren ground that is due, %s", async (_, mineable, start) => {
  const more = {
    mineable,
    exclude: "EAST >= 11",
    mustMine: [{ when: "EAST <= 1 && LEVEL >= 4", byYear: 2 }],
  };
  const spec = lensCase(0, [lensMine(6, "pit", more)]);
  const solution = await solve(await loadCase(spec), { ...STATIC, start });
  expectDiggable(spec, solution);
  const dug = dugOf(solution.plan, spec.mines[0]);
  expect(dug.filter(({ EAST, period }) => EAST >= 11 && period < Infinity)).toEqual([]);
  expect(
    Math.max(...dug.filter(({ EAST, LEVEL }) => EAST <= 1 && LEVEL >= 4).map(({ period }) => period)),
  ).toBeLessThanOrEqual(2);
});

it("only schedules the pushbacks that a case gives", async () => {
  const mine = lensMine(7, "pit", { pushbackColumn: "PHASE", slope: { angle: 90 } });
  for (const block of mine.deposit.blocks)
    block.PHASE = block.ix < 2 || block.ix > 10 ? 0 : block.ix < 7 ? 10 : 20;
  const spec = lensCase(0, [mine]);
  const solution = await solve(await loadCase(spec), STATIC);
  expectDiggable(spec, solution);
  const dug = dugOf(solution.plan, mine);
  const phases = solution.plan.pushbacks.pit.map((panels) => [
    ...new Set(panels.flat().map((cell) => dug.find((block) => block.cell === cell).PHASE)),
  ]);
  expect(phases).toEqual([[10], [20]]);
  expect(dug.filter(({ PHASE, period }) => PHASE === 0 && period < Infinity)).toEqual([]);
});

it("makes separate pits separate pushbacks, and can search on from them", async () => {
  const mine = lensMine(1, "pit", { slope: { angle: 70 }, mineable: { width: 60 } });
  const isWest = ({ ix }) => ix < 20;
  mine.deposit.blocks = box(40, 7, 3).map((cell) => {
    const isOre = Math.abs(cell.iy - 3) < 2 && [5, 34].some((centre) => Math.abs(cell.ix - centre) < 3);
    return { ...cell, CU: Array(8).fill(isOre ? 1.2 : 0) };
  });
  const source = await loadCase(lensCase(0, [mine]));
  const solution = await solve(source, STATIC);
  for (const { plan, training } of [solution, solution.conventional]) {
    const sides = plan.pushbacks.pit.map((panels) => [
      ...new Set(panels.flat().map((cell) => isWest({ ix: cell % 40 }))),
    ]);
    expect(sides.map(({ length }) => length)).toEqual(sides.map(() => 1));
    expect(new Set(sides.flat()).size).toBe(2);
    expect(training.workings()).toMatchObject([{ splitPushbacks: 0 }]);
    const again = await annealPlan(source, { from: plan, moves: 0 });
    expect(again.plan.pushbacks).toEqual(plan.pushbacks);
  }
});

it("mines nothing, and says so, where only a pit narrower than a working would pay", async () => {
  const mine = lensMine(1, "pit", { slope: { angle: 90 }, mineable: { width: 200 }, cost: "12 * tonnes" });
  for (const block of mine.deposit.blocks) block.CU = block.ix === 9 && block.iy === 5 ? 2 : 0;
  const { plan, warnings } = await solve(await loadCase(lensCase(0, [mine])), STATIC);
  expect(dugOf(plan, mine).filter(({ period }) => period < Infinity)).toEqual([]);
  expect(warnings).toEqual([
    expect.stringMatching(/^Nothing pays/),
    expect.stringContaining("no pit of workings 200 m wide"),
  ]);
});
