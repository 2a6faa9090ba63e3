import { beforeAll, describe, expect, it } from "vitest";
import { audit, evaluate, loadCase, solve } from "../../dist";
import { fallingBench } from "../support/falling-bench.mjs";
import { checkAgainstSimplerPlans, mixedCase } from "../support/simpler-plans.mjs";
import { useThisThread } from "../support/this-thread.mjs";

beforeAll(() => {
  useThisThread();
  return () => useThisThread(false);
});

it.each([1, 2, 3, 4, 5, 6])("is never below a simpler plan, on mixed case %i", (seed) =>
  checkAgainstSimplerPlans(mixedCase(seed), { effort: "quick", seed }),
);

describe("where the mine loses money", () => {
  const { spec } = fallingBench(1);
  const solved = async (more) => {
    const source = await loadCase({ ...spec, ...more });
    return { source, ...(await solve(source, { method: "static", effort: "quick" })) };
  };

  it("mines nothing if no year covers its costs, and says so", async () => {
    const { source, plan, objective, warnings } = await solved({ prices: { copper: 1700 } });
    expect(objective).toBeCloseTo(-spec.finance.capital, 2);
    expect(evaluate(source, plan).workings()).toMatchObject([{ blocks: 0 }]);
    expect(audit(source, plan)).toEqual([]);
    expect(warnings).toEqual([expect.stringMatching(/^Nothing pays: the best plan found mines nothing/)]);
  });

  it("mines, but says that the project does not pay, if the capital is never won back", async () => {
    const { objective, warnings } = await solved({ finance: { ...spec.finance, capital: 5e8 } });
    expect(objective).toBeGreaterThan(-5e8);
    expect(warnings[0]).toMatch(/^The project does not pay: .* -US\$\d+M/);
  });
});

// Counting tries each life in the order of the rows. A plan can earn more, by keeping ore back for the year of closure.
it.each([85, 88])("earns at least the best life that counting finds, on bench %i", async (seed) => {
  const { spec, byLife } = fallingBench(seed);
  const { objective } = await solve(await loadCase(spec), { method: "static" });
  expect(objective).toBeGreaterThan(Math.max(...byLife) - 0.01);
});
