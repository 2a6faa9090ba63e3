import { expect } from "vitest";
import { annealPlan, audit, evaluate, loadCase, midTermPlan, solve } from "../../dist";
import { planSchema } from "../../dist/plan/schema";
import { dice, range } from "./dice.mjs";
import { naiveValues } from "./naive.mjs";
import { mixedCase } from "./simpler-plans.mjs";

/** A mixed case whose copper price, from its second period on, stays high or low. Gold follows it or wanders. */
export function uncertainCase(seed, isDrawn) {
  const [spec, roll] = [mixedCase(seed), dice(`uncertain/${seed}`)];
  const periods = range(spec.periods.length ?? spec.periods);
  const [training, heldOut] = [12, 4];
  const low = roll.between(0.1, 0.5);
  const steps = (price) => ({
    paths: range(training + heldOut).map((path) =>
      periods.map((period) => price * (period === 0 ? 1 : [1.6, low][path % 2])),
    ),
  });
  const wanders = (start) => ({ start, reversion: 0, volatility: 0.6 });
  for (const block of spec.mines.flatMap(({ deposit }) => deposit.blocks))
    for (const [column, values] of Object.entries(block))
      if (Array.isArray(values))
        block[column] = range(training + heldOut).map((index) => values[(index >> 1) % values.length]);
  if (spec.finance && roll.chance(0.5)) Object.assign(spec.finance, { idleCost: 1000, restartCost: 2000 });
  const price = isDrawn ? wanders : steps;
  return { ...spec, realizations: { training, heldOut }, prices: { copper: price(6000), gold: price(35) } };
}

/** Solves a case adaptively, and checks all that must hold of any such plan. */
export async function checkReactingPlan(spec, options = {}) {
  const source = await loadCase(spec);
  const settings = { effort: "quick", threads: 1, ...options };
  const fixed = await solve(source, { ...settings, method: "static" });
  const solution = await solve(source, { ...settings, method: "adaptive", from: fixed.plan });
  const { plan, outlook } = solution;
  const faults = (own, within = source) => [
    ...new Set(audit(within, own).map(({ constraint }) => constraint)),
  ];
  expect(faults(fixed.plan)).toEqual(expect.arrayContaining(faults(plan)));
  expect(planSchema.parse(JSON.parse(JSON.stringify(plan)))).toEqual(plan);
  expect(new Set(solution.branches.map(({ name }) => name)).size).toBe(solution.branches.length);
  if (!outlook) {
    expect(solution.objective).toBeGreaterThanOrEqual(fixed.objective - 1e-6);
    for (const { realization, npv, objective } of solution.heldOut.realizations) {
      const naive = naiveValues(spec, plan, realization);
      expect([npv, objective]).toEqual([expect.closeTo(naive.npv, 2), expect.closeTo(naive.objective, 2)]);
    }
  }
  const gains = solution.options.reduce((total, { gain }) => total + gain.mean, 0);
  expect(gains).toBeCloseTo(
    (outlook ?? solution.heldOut).npv.mean - (fixed.outlook ?? fixed.heldOut).npv.mean,
    2,
  );
  if (faults(plan).length > 0) return solution;
  const annealed = await annealPlan(source, { from: plan, moves: 300 });
  expect(faults(annealed.plan).filter((fault) => fault !== "width")).toEqual([]);
  const terms = await midTermPlan(source, plan, { years: 3, terms: 2, effort: "quick" });
  expect(faults(terms.plan, terms.training.case).filter((fault) => fault !== "width")).toEqual([]);
  const takers = ({ branches }) => branches.map(({ realizations }) => realizations);
  expect(takers(terms.heldOut)).toEqual(takers(evaluate(source, plan, { on: "heldOut" })));
  return solution;
}
