import { beforeAll, it } from "vitest";
import { range } from "../support/dice.mjs";
import { checkAgainstSimplerPlans, mixedCase } from "../support/simpler-plans.mjs";
import { useThisThread } from "../support/this-thread.mjs";

beforeAll(() => {
  useThisThread();
  return () => useThisThread(false);
});

it.each(range(20).map((index) => 7 + index))("is never below a simpler plan, on mixed case %i", (seed) =>
  checkAgainstSimplerPlans(mixedCase(seed), { effort: seed % 10 === 0 ? "standard" : "quick", seed }),
);
