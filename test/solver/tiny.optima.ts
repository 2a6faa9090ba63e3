import { beforeAll, describe, expect, it } from "vitest";
import { range } from "../support/dice.mjs";
import { naiveObjective } from "../support/naive.mjs";
import { EXACT, tinyTrial } from "../support/tiny.mjs";

async function trialsOf(kind, count) {
  const trials = [];
  for (const seed of range(count)) trials.push(await tinyTrial(kind, 1 + seed));
  return trials;
}

const seedsWhere = (trials, holds) => trials.filter(holds).map(({ seed }) => seed);
const using = (trials, isUsed) =>
  trials.filter(({ solution }) => solution.plan.root.periods.some(isUsed)).length;

describe("on 30 tiny linear cases, against a mixed-integer program in HiGHS, the solver", () => {
  let trials = [];
  beforeAll(async () => {
    trials = await trialsOf("linear", 30);
  }, 300_000);

  it("reaches the optimum on 90%", () =>
    expect(seedsWhere(trials, ({ gap }) => gap <= EXACT).length).toBeGreaterThanOrEqual(27));

  it("is within 0.5% on all, and never above", () =>
    expect(seedsWhere(trials, ({ gap }) => gap > 0.005 || gap < -EXACT)).toEqual([]));

  it("never reports a bound below the optimum", () => {
    const bounded = trials.filter(({ solution }) => solution.bound !== null);
    expect(bounded.length).toBeGreaterThanOrEqual(10);
    expect(seedsWhere(bounded, ({ solution, optimum }) => solution.bound < optimum * (1 - EXACT))).toEqual(
      [],
    );
  });

  it("has real choices to make: the mill mode and each investment pay in some cases and not in others", () => {
    for (const name of ["truck", "crusher", "coarse grind"]) {
      const count = using(trials, ({ modes, purchases }) => modes.includes(name) || name in purchases);
      expect(count, name).toBeGreaterThanOrEqual(3);
      expect(count, name).toBeLessThan(30);
    }
  });
});

it("matches brute force on tiny cases with a stockpile and a recovery curve", async () => {
  const trials = await trialsOf("stockpile", 8);
  // Reclaim levels are continuous, and both sides find them only so closely.
  expect(seedsWhere(trials, ({ gap }) => Math.abs(gap) > 1e-4)).toEqual([]);
  for (const { solution } of trials)
    expect(solution.objective).toBeCloseTo(naiveObjective(solution.training.case.spec, solution.plan), 3);
  const reclaims = ({ solution }) => solution.training.flows().some(({ from }) => from === "pile");
  expect(seedsWhere(trials, reclaims).length).toBeGreaterThanOrEqual(3);
});
