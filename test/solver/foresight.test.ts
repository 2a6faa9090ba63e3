import { expect, it } from "vitest";
import { loadCase, solve } from "../../dist/index";
import { range } from "../support/dice.mjs";
import { optionCase } from "../support/option-case.mjs";
import { useThisThread } from "../support/this-thread.mjs";

useThisThread();

/**
 * Four futures, undiscounted, in which a year of the second line earns the price less 20, and the line costs 100.
 * The first two begin alike. Bought in year 2, it gains the first 2 * boom - 140, and loses the second 20.
 */
async function gainsWith(boom) {
  const futures = [
    [26, boom, boom],
    [26, 60, 60],
    [22, 50, 50],
    [22, 30, 30],
  ];
  const { spec } = optionCase("placebo", { cost: 100e6, years: 3, blocksAYear: 1, training: 20, heldOut: 4 });
  const prices = { goldPrice: { paths: range(6).flatMap(() => futures) } };
  const source = await loadCase({ ...spec, prices, discountRate: 0, branching: { threshold: 0.25 } });
  const fixed = await solve(source, { effort: "quick", method: "static" });
  const dynamic = await solve(source, { effort: "quick", from: fixed.plan });
  const adaptive = await solve(source, { effort: "quick", from: fixed.plan, method: "adaptive" });
  const gains = [dynamic, dynamic.byRule, adaptive].map(
    ({ npv }) => Math.round((npv.mean - fixed.npv.mean) / 1e5) / 10,
  );
  return {
    gains,
    losses: dynamic.warnings.filter((warning) => warning.includes("worse than the static plan")),
  };
}

it("tells the value by vote from that by rule, and warns only if the rule loses", async () => {
  expect(await gainsWith(110)).toEqual({ gains: [20, 15, 15], losses: [] });
  expect(await gainsWith(75)).toEqual({
    gains: [2.5, -2.5, 0],
    losses: [expect.stringContaining("loses US$2.5M of mean NPV")],
  });
});
