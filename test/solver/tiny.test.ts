// The first few cases of tiny.optima.ts, which `npm run test:optima` runs.
import { expect, it } from "vitest";
import { naiveObjective } from "../support/naive.mjs";
import { EXACT, tinyTrial } from "../support/tiny.mjs";

it.each([1, 2, 3, 4])(
  "is within half a percent of HiGHS, and never above, on tiny linear case %i",
  async (seed) => {
    const { gap, optimum, solution } = await tinyTrial("linear", seed);
    expect(gap).toBeLessThanOrEqual(0.005);
    expect(gap).toBeGreaterThanOrEqual(-EXACT);
    // In the even cases modes scale money, and the solver reports no bound.
    if (seed % 2 === 1) expect(solution.bound).toBeGreaterThanOrEqual(optimum * (1 - EXACT));
  },
);

it.each([1, 2])("matches brute force on tiny case %i with a stockpile and a recovery curve", async (seed) => {
  const { gap, solution } = await tinyTrial("stockpile", seed);
  expect(Math.abs(gap)).toBeLessThanOrEqual(1e-4);
  expect(solution.objective).toBeCloseTo(naiveObjective(solution.training.case.spec, solution.plan), 3);
});
