import { expect } from "vitest";
import { audit, evaluate, loadCase, solve } from "../../dist";
import { dice } from "./dice.mjs";
import { randomCase } from "./random-case.mjs";
import { withMoney } from "./random-money.mjs";

/** A small case that may have overflow, finance, a working width, a sinking rate and a fleet that the base case has free. */
export function mixedCase(seed) {
  const roll = dice(`mixed/${seed}`);
  const spec = withMoney(randomCase(seed), seed, { overflow: roll.chance(0.5), finance: roll.chance(0.6) });
  for (const mine of spec.mines)
    if (roll.chance(0.5))
      mine.mineable = {
        width: 10 * roll.whole(1, 1 + Number(mine.deposit.blocks.some(({ iy }) => iy > 0))),
        ...(roll.chance(0.5) && { sinkingRate: 20 }),
      };
  return spec;
}

/** The same plan, with a change made to each of its periods. */
function edited(plan, change) {
  const copy = structuredClone(plan);
  for (const period of copy.root.periods) change(period);
  return copy;
}

/** Solves a case, and values simpler plans that are made from its result or solved apart. */
export async function checkAgainstSimplerPlans(spec, options) {
  const source = await loadCase(spec);
  const found = await solve(source, { ...options, method: "static" });
  const twoStage = await solve(source, { ...options, method: "two-stage" });
  const nothing = (plan) =>
    edited(plan, (period) => {
      Object.assign(period, { purchases: {}, modes: [] });
      for (const mine of Object.keys(period.blocks)) period.blocks[mine] = [];
    });
  const simpler = [
    ["doing nothing", found, nothing(found.plan)],
    ["doing nothing in the base case", twoStage, nothing(twoStage.plan)],
    ...[found, twoStage].map((solution) => ["the conventional plan", solution, solution.conventional?.plan]),
    ...spec.investments
      .filter(({ branching }) => branching)
      .map(({ name }) => [
        `no ${name}`,
        found,
        edited(found.plan, ({ purchases }) => delete purchases[name]),
      ]),
    [
      "the two-stage plan",
      found,
      !spec.investments.some(({ baseUnits }) => baseUnits) && { ...twoStage.plan, baseCase: false },
    ],
  ];
  for (const [name, { objective }, plan] of simpler.filter(([, , plan]) => plan))
    expect(objective, name).toBeGreaterThan(evaluate(source, plan).objective - 0.01);
  expect(audit(source, found.plan).filter(({ constraint }) => constraint !== "width")).toEqual([]);
}
