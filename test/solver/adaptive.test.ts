import { mkdtempSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { beforeAll, describe, expect, it } from "vitest";
import {
  annealPlan,
  audit,
  evaluate,
  loadCase,
  loadPlan,
  midTermPlan,
  savePlan,
  solve,
  sweep,
} from "../../dist/index";
import { lensCase } from "../pushbacks/support.mjs";
import { dice, mean, range } from "../support/dice.mjs";
import { naiveValues } from "../support/naive.mjs";
import { gainsByYear, optionCase } from "../support/option-case.mjs";
import { isRich, revealingCase } from "../support/revealing.mjs";
import { useThisThread } from "../support/this-thread.mjs";

useThisThread();
const ADAPTIVE = { method: "adaptive", effort: "quick" };
/** Just over 400 blocks, so that the search is that of a large deposit. */
const SMALL = { years: 8, blocksAYear: 25, steps: 5, training: 24, heldOut: 30 };

const adapt = async (spec, options) => solve(await loadCase(spec), { ...ADAPTIVE, ...options });
const shareOfGap = ({ heldOut }, { fixed, best }) => (heldOut.npv.mean - fixed) / (best - fixed);
const rulesOf = ({ forks }) => forks.map(({ rule }) => rule);

/** The naive evaluator follows the rules by itself. */
function expectSound(spec, { plan, training, heldOut }) {
  expect(audit(training.case, plan)).toEqual([]);
  expect(evaluate(training.case, plan, { branchBy: "rule" }).branches).toEqual(training.branches);
  for (const { realization, npv } of [
    ...training.realizations.slice(0, 2),
    ...heldOut.realizations.slice(0, 2),
  ])
    expect(npv / naiveValues(spec, plan, realization).npv).toBeCloseTo(1, 9);
}

describe("a price that steps up and down", () => {
  const cost = 580e6;
  const known = optionCase("price", { ...SMALL, years: 10, blocksAYear: 20, cost });
  const spec = { ...known.spec, branching: { minScenarios: 2 } };
  let solution = null;
  beforeAll(async () => {
    solution = await adapt(spec);
  });

  it("is followed by several forks, which earn what can be earned and no more", () => {
    expectSound(spec, solution);
    expect(solution.forks.length).toBeGreaterThan(1);
    expect(shareOfGap(solution, known)).toBeGreaterThan(0.9);
    expect(solution.npv.mean).toBeLessThanOrEqual(known.best + 1);
    expect(solution.gain.npv.heldOut.mean).toBeCloseTo(solution.heldOut.npv.mean - known.fixed, -1);
    expect(solution).toMatchObject({ byRule: null, trials: [{ verdict: "fork" }] });
  });

  it("gives instructions whose worth is that by hand", () => {
    const { period, threshold, worth, sentence, branch } = solution.instructions.at(-1);
    const [{ realizations }] = solution.heldOut.branches.slice(-2);
    expect(realizations.every((own) => known.revenues[own - 1][period - 2] > threshold)).toBe(true);
    const byHand = mean(realizations.map((own) => gainsByYear(known.revenues[own - 1], cost)[period - 1]));
    expect(worth.buy.heldOut).toMatchObject({
      mean: expect.closeTo(byHand, -1),
      realizations: realizations.length,
    });
    expect(sentence).toContain(
      `year ${period}, after ${branch}, look at goldPrice in year ${period - 1}. If it exceeds ${threshold}, buy "second line"`,
    );
  });

  it("does nothing differently before a scenario's future changes", async () => {
    for (const { period } of solution.forks) {
      const paths = spec.prices.goldPrice.paths.map((path) =>
        path.map((price, year) => (year < period - 1 ? price : 1e4 / price)),
      );
      const changed = await loadCase({ ...spec, prices: { goldPrice: { paths } } });
      for (const on of ["training", "heldOut"]) {
        // The purchase in the first changed period is made before its price is known, so it belongs to the past.
        const past = (evaluation) =>
          evaluation
            .ledger()
            .filter(
              (row) => row.period < period || (row.period === period && row.attribute === "investmentCost"),
            )
            .map(({ value }) => value);
        const after = evaluate(changed, solution.plan, { on });
        expect(past(after)).toEqual(past(solution[on]));
        expect(after.branches).toEqual(evaluate(changed, solution.plan, { on, branchBy: "rule" }).branches);
        expect(after.realizations[0].npv).not.toBeCloseTo(solution[on].realizations[0].npv, -5);
      }
    }
  });

  it("keeps its rules in a file, in a further annealing and in its mid-term plan", async () => {
    const source = solution.training.case;
    const file = join(mkdtempSync(join(tmpdir(), "orebranch-")), "plan.json");
    await savePlan(solution.plan, file);
    expect(await loadPlan(file)).toEqual(solution.plan);
    const annealed = await annealPlan(source, { from: solution.plan, moves: 500 });
    expect(rulesOf(annealed)).toEqual(rulesOf(solution));
    const terms = await midTermPlan(source, solution.plan, { years: 1, terms: 3, effort: "quick" });
    const later = rulesOf(solution).map((rule) => ({
      ...rule,
      quantity: { ...rule.quantity, through: rule.quantity.through + 2 },
    }));
    expect(rulesOf(terms)).toEqual(later);
    expect(terms.byRule).toBeNull();
    const takers = ({ branches }) => branches.map(({ realizations }) => realizations);
    expect(takers(terms.heldOut)).toEqual(takers(solution.heldOut));
  });
});

describe("a grade level that the first year shows", () => {
  const known = optionCase("grade", { ...SMALL, cost: 470e6, seed: 2 });
  let [fixed, solution] = [];
  beforeAll(async () => {
    fixed = await adapt(known.spec, { method: "static" });
    solution = await adapt(known.spec, { from: fixed.plan });
  });

  it("is acted on in the second", () => {
    expectSound(known.spec, solution);
    expect(solution.forks).toMatchObject([
      { period: 2, rule: { investIf: "above", quantity: { attribute: "gold" } } },
    ]);
    expect(shareOfGap(solution, known)).toBeGreaterThan(0.9);
  });

  it("gives the same plan whatever is held out", async () => {
    const changed = structuredClone(known.spec);
    for (const block of changed.mines[0].deposit.blocks)
      block.AU = block.AU.map((grade, index) => (index < SMALL.training ? grade : 2 - grade));
    const other = await adapt(changed);
    expect(other.plan.root).toEqual(solution.plan.root);
    expect(other.trials).toEqual(solution.trials);
    expect(other.heldOut.branches).not.toEqual(solution.heldOut.branches);
  });

  it("is swept over the cost from all, through a fork, to none", async () => {
    const options = { ...ADAPTIVE, parameter: "cost", values: [100e6, 470e6, 2000e6], from: fixed.plan };
    const points = await sweep(solution.training.case, options);
    expect(points.map(({ solution }) => solution.forks.length)).toEqual([0, 1, 0]);
    expect(points.map(({ probability }) => probability)).toEqual([1, solution.branches[0].probability, 0]);
    await expect(sweep(solution.training.case, { ...options, parameter: "window" })).rejects.toThrow(
      "counts no votes",
    );
  });

  it("gives the static plan back when aborted, or when there are too few realizations", async () => {
    const control = new AbortController();
    const onProgress = ({ fraction }) => fraction > 0.05 && control.abort();
    const aborted = await adapt(known.spec, { from: fixed.plan, signal: control.signal, onProgress });
    expect(aborted).toMatchObject({ interrupted: true, plan: { root: fixed.plan.root } });
    const few = await adapt(known.spec, { from: fixed.plan, branching: { minScenarios: 13 } });
    expect(few.trials).toMatchObject([{ verdict: "too few", sentence: expect.stringContaining("need 26") }]);
  });

  it("refuses a start that it cannot grow from", async () => {
    await expect(adapt(known.spec, { from: solution.plan })).rejects.toThrow("forks already");
    await expect(adapt(known.spec, { from: fixed.plan, method: "static" })).rejects.toThrow("grows no tree");
  });
});

it("returns the static plan where the past says nothing, and says what it tried", async () => {
  const { spec } = optionCase("placebo", { ...SMALL, cost: 470e6 });
  const fixed = await adapt(spec, { method: "static" });
  const { plan, trials, gain, instructions } = await adapt(spec, { from: fixed.plan });
  expect(plan.root).toEqual(fixed.plan.root);
  expect([gain.npv.heldOut.mean, instructions]).toEqual([0, []]);
  expect(trials).toMatchObject([{ investment: "second line", verdict: "no news" }]);
});

it("reads a forecast where only one year of several tells", async () => {
  // Benches come off one a year. The second shows the deep ore, and the first is louder and says nothing.
  const spec = revealingCase({ cost: 80_000 });
  const roll = dice("forecast");
  const byLevel = (rich, poor) => range(32).map((index) => (index % 3 === 0 ? rich : poor));
  const benches = [
    ...range(4).map(() => byLevel(1.5, 0.38)),
    byLevel(0.5, 0.35),
    range(32).map(() => roll.between(0.3, 1.5)),
  ];
  for (const block of spec.mines[0].deposit.blocks) block.CU = benches[block.iz];
  const solution = await adapt({ ...spec, realizations: { training: 24, heldOut: 8 } });
  expect(solution.forks).toMatchObject([{ period: 3, rule: { quantity: { kind: "forecast", through: 2 } } }]);
  expect(solution.forks[0].rule.sentence).toMatch(
    /forecast of the cu still to be mined at "north" \(.* times that mined in year 2\)/,
  );
  expect(solution.heldOut.branches[0].realizations).toEqual(
    solution.training.case.heldOut.filter((own) => own % 3 === 1),
  );
  const terms = await midTermPlan(solution.training.case, solution.plan, {
    years: 2,
    terms: 2,
    effort: "quick",
  });
  expect(terms.heldOut.branches[0].realizations).toEqual(solution.heldOut.branches[0].realizations);
});

it("forks on each of two investments, for its own realizations", async () => {
  const spec = { ...revealingCase({ twoPits: true }), realizations: { training: 24, heldOut: 8 } };
  const solution = await adapt(spec);
  expectSound(spec, solution);
  const { realizations } = solution.heldOut;
  for (const [investment, every] of [
    ["crusher", 1],
    ["ball mill", 2],
  ]) {
    const buying = solution.heldOut
      .investments()
      .filter((row) => row.investment === investment && row.bought);
    expect(realizations.map(({ branch }) => buying.some((row) => row.branch === branch))).toEqual(
      realizations.map(({ realization }) => isRich(realization, every)),
    );
  }
});

it("forks on a wandering price with pushbacks, overflow and finance", async () => {
  const plain = lensCase(1);
  const [mill, ...others] = plain.locations;
  const spec = {
    ...plain,
    prices: { copper: { start: 5000, reversion: 0, volatility: 0.5 } },
    locations: [{ ...mill, overflowTo: "dump" }, ...others],
    investments: [{ ...plain.investments[0], cost: 6e6 }],
    finance: { capital: 5e6, fixedCost: 1e6, closureCost: 1e6, tax: { rate: 0.3, depreciationYears: 4 } },
    branching: { minScenarios: 1 },
  };
  const solution = await adapt(spec);
  expect(solution.forks[0].rule.quantity.attribute).toBe("copper");
  expect(audit(solution.training.case, solution.plan)).toEqual([]);
  expect(solution.training.workings().map(({ canBeDug }) => canBeDug)).not.toContain(false);
});

it("finds a late chance for an investment that soon wears out", async () => {
  const { spec } = optionCase("placebo", { cost: 50e6, years: 7, blocksAYear: 1, training: 12, heldOut: 2 });
  const paths = range(14).map((path) => [30, 30, 25, 25, 22, ...(path % 2 ? [35, 100] : [25, 30])]);
  const investments = [{ ...spec.investments[0], life: 1 }];
  const source = await loadCase({ ...spec, prices: { goldPrice: { paths } }, discountRate: 0, investments });
  const { forks, gain } = await solve(source, { effort: "quick", method: "adaptive" });
  expect(forks.map(({ period }) => period)).toEqual([7]);
  expect(gain.npv.heldOut.mean).toBeCloseTo((100e6 - 20e6 - 50e6) / 2, -1);
});
