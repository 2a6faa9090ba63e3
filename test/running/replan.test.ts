import { beforeAll, describe, expect, it } from "vitest";
import {
  annealPlan,
  audit,
  evaluate,
  loadCase,
  midTermPlan,
  plotChanges,
  plotMovedBlocks,
  replan,
  solve,
} from "../../dist";
import { lensCase } from "../pushbacks/support.mjs";
import { mean, sum } from "../support/dice.mjs";
import { naiveValues, timeline } from "../support/naive.mjs";
import { optionCase } from "../support/option-case.mjs";
import { randomCase } from "../support/random-case.mjs";
import { withMoney } from "../support/random-money.mjs";
import { reactingCase } from "../support/reacting-case.mjs";
import { onThisThread, QUICK, saved, withMine } from "./support.mjs";

onThisThread();

/** With the signal aborted, a re-plan spends no time on its search. */
const NO_SEARCH = { ...QUICK, signal: AbortSignal.abort() };
const npvOf = (result, step) => result.changes.find((change) => change.step === step).npv;

// With one training realization the state is known exactly, so nothing may be lost on the way to the remaining case.
it.each([1, 2, 3, 4, 5, 6, 7, 8, 9, 10, 11, 12])(
  "loses nothing of the old plan's accounts, on random case %i",
  async (seed) => {
    const spec = withMoney(randomCase(seed, 1), seed, { diluted: seed % 3 === 0, running: seed % 2 === 0 });
    const source = await loadCase(spec);
    const { plan } = await annealPlan(source, { start: "greedy", moves: 2000, seed });
    const whole = evaluate(source, plan);
    const count = Math.min(1 + (seed % 3), whole.life - 1);
    const times = timeline(spec);
    const { carryOn } = await replan(source, plan, { ...NO_SEARCH, after: times[count].start });
    const past = sum(
      whole
        .cashFlow()
        .flatMap(({ period, discountedCash }) => (count > 0 && period <= count ? discountedCash : [])),
    );
    const promised = (naiveValues(spec, plan, 1).npv - past) / (times[count - 1]?.discount ?? 1);
    const rest = await loadCase(saved(carryOn.training.case));
    expect(evaluate(rest, carryOn.plan).npv.mean).toBeCloseTo(promised, 2);
    expect(rest.fingerprint).toEqual(carryOn.plan.fingerprint);
    expect(carryOn.violations).toEqual([]);
    const limits = (judged) => judged.riskProfile("north").map(({ max }) => Math.round(max));
    expect(limits(carryOn.training)).toEqual(limits(whole).slice(count));
  },
);

describe("a mine with pushbacks", () => {
  const finance = {
    capital: 8e6,
    fixedCost: 1e6,
    closureCost: 2e6,
    tax: { rate: 0.3, depreciationYears: 5 },
  };
  const spec = lensCase(3, undefined, { finance, firstYear: 2031 });
  let [source, plan, again] = [];
  beforeAll(async () => {
    source = await loadCase(spec);
    ({ plan } = await solve(source, { ...QUICK, method: "static" }));
    again = await replan(source, plan, { ...QUICK, after: 1 });
  });

  it("is never planned below carrying on, and keeps its limits", () => {
    expect(again.objective).toBeGreaterThanOrEqual(again.carryOn.objective);
    expect([again.carryOn.violations, audit(again.training.case, again.plan)]).toEqual([[], []]);
    expect(again.training.case.spec).toMatchObject({ periods: 5, firstYear: 2032 });
    expect(again.training.case.spec.finance.opening.undepreciated[0].years).toBe(4);
    expect(npvOf(again, "better plan")).toBe(again.heldOut.npv.mean);
    expect(npvOf(again, "promised") / again.carryOn.heldOut.npv.mean).toBeCloseTo(1, 1);
  });

  it("lists just the blocks whose period has changed", () => {
    const periods = ({ training }) =>
      new Map(training.schedule().map(({ x, y, z, period }) => [`${x} ${y} ${z}`, period]));
    const [was, now] = [periods(again.carryOn), periods(again)];
    const differing = [...new Set([...was.keys(), ...now.keys()])].filter(
      (key) => was.get(key) !== now.get(key),
    );
    expect(again.moved.map(({ x, y, z, from, to }) => [`${x} ${y} ${z}`, from, to]).sort()).toEqual(
      differing.map((key) => [key, was.get(key) ?? null, now.get(key) ?? null]).sort(),
    );
    expect([plotChanges(again), plotMovedBlocks(again)].map(({ data }) => data.length > 0)).toEqual([
      true,
      true,
    ]);
  });

  it("goes on from its saved case, a year later and in terms", async () => {
    const rest = await loadCase(saved(again.training.case));
    expect(evaluate(rest, again.plan).npv).toEqual(again.npv);
    const later = await replan(rest, again.plan, { ...NO_SEARCH, after: 1 });
    const gone = again.training.schedule().filter(({ period }) => period === 1).length;
    expect((await loadCase(saved(later.training.case))).blockCount).toBe(rest.blockCount - gone);
    expect(later.changes[0].step).toBe("promised");
    expect(
      (await midTermPlan(rest, again.plan, { ...QUICK, years: 1, terms: 2 })).plan.root.periods,
    ).toHaveLength(6);
  });

  it("splits the change into geology, prices and the rest", async () => {
    const blocks = spec.mines[0].deposit.blocks.map((block) => ({
      ...block,
      CU: block.CU.map((grade) => 0.9 * grade),
    }));
    const poorer = withMine(spec, { deposit: { ...spec.mines[0].deposit, blocks } });
    const dearer = { ...poorer, prices: { copper: 6000 } };
    const from = async (now, more = { previous: source }) =>
      replan(await loadCase(now), plan, { ...NO_SEARCH, after: 1, ...more });
    const all = await from({ ...dearer, periods: 8, finance: { ...finance, fixedCost: 2e6 } });
    expect(all.changes.map(({ step }) => step)).toEqual([
      "promised",
      "today's state",
      "new geology",
      "new prices",
      "other changes",
      "better plan",
    ]);
    const carryingOn = [again, await from(poorer), await from(dearer), all].map(
      ({ carryOn }) => carryOn.heldOut.npv.mean,
    );
    expect(all.changes.slice(1, 5).map(({ npv }) => npv)).toEqual(carryingOn);
    expect(all.changes.slice(2, 5).map(({ change }) => Math.sign(change))).toEqual([-1, 1, -1]);
    const unsplit = await from(dearer, {});
    expect(unsplit.changes.map(({ step }) => step)).toEqual(["carrying on", "better plan"]);
    expect(unsplit.warnings[0]).toContain("--previous");
  });

  it("takes the pit from a survey that is newer than the plan, and catches up", async () => {
    const surveyed = await loadCase(withMine(spec, { minedOut: again.training.case.spec.mines[0].minedOut }));
    const late = await replan(surveyed, plan, { ...QUICK, after: 2 });
    const [, second, third] = plan.root.periods.map(({ blocks }) => blocks.pit);
    expect(late.carryOn.plan.root.periods[0].blocks.pit).toEqual([...second, ...third].sort((a, b) => a - b));
    expect(late.warnings).toContainEqual(expect.stringContaining(`must dig ${second.length} more blocks`));
    expect(audit(late.training.case, late.plan)).toEqual([]);
  });

  it("does not carry on into ground that is now excluded", async () => {
    const narrower = await loadCase(withMine(spec, { exclude: "LEVEL < 3" }));
    const result = await replan(narrower, plan, { ...QUICK, after: 1, previous: source });
    expect(result.carryOn.violations.map(({ constraint }) => constraint)).toContain("excluded");
    expect(audit(result.training.case, result.plan)).toEqual([]);
    expect(result.warnings).toContainEqual(
      expect.stringContaining("worth less than the old plan, which breaks a hard limit (excluded)"),
    );
  });

  it("names the cause of a mistake", async () => {
    await expect(replan(await loadCase(lensCase(4)), plan, { after: 1 })).rejects.toThrow(
      /another grid.*The plan's grid of "pit" is/,
    );
    await expect(replan(source, plan, { after: 6 })).rejects.toThrow(/after: No period of the case is left/);
    await expect(replan(source, plan, { after: 1.5 })).rejects.toThrow(
      /No period ends after 1.5 years.*such as 2/,
    );
    await expect(replan(source, plan, {})).rejects.toThrow(/after: This field is missing/);
    await expect(replan(source, plan, { after: 1, branch: 2 })).rejects.toThrow(/no branch 2/);
  });
});

describe("a plan with forks", () => {
  it("needs the branch that was taken, and has what that branch bought", async () => {
    const source = await loadCase(
      optionCase("grade", { cost: 600e6, blocksAYear: 4, training: 20, heldOut: 10 }).spec,
    );
    const { plan, forks, branches } = await solve(source, { ...QUICK, method: "adaptive" });
    const options = { ...NO_SEARCH, after: forks[0].period };
    await expect(replan(source, plan, options)).rejects.toThrow(
      `by its number or name: 1, "${branches[0].name}"`,
    );
    const [bought, not] = [
      await replan(source, plan, { ...options, branch: 1 }),
      await replan(source, plan, { ...options, branch: branches.at(-1).name }),
    ];
    expect([bought, not].map(({ training }) => training.case.spec.investments[0].bought)).toEqual([
      [{ units: 1, yearsAgo: 1 }],
      undefined,
    ]);
    expect(bought.carryOn.training.riskProfile("plant")[0].max).toBe(
      2 * not.carryOn.training.riskProfile("plant")[0].max,
    );
  });

  it("keeps the rules that lie ahead, so that every future takes the branch that it would have", async () => {
    const source = await loadCase(reactingCase("closure", 90, { years: 8, steps: 4 }).spec);
    const { plan, heldOut, forks } = await solve(source, { ...QUICK, method: "adaptive" });
    const after = forks[0].period - 2;
    expect(after).toBeGreaterThan(0);
    const { carryOn, changes } = await replan(source, plan, { ...NO_SEARCH, after });
    expect(carryOn.forks.map(({ period, rule }) => [period + after, rule.sentence])).toEqual(
      forks.map(({ period, rule }) => [period, rule.sentence]),
    );
    expect(carryOn.heldOut.branches).toEqual(heldOut.branches);
    const later = heldOut
      .cashFlow()
      .slice(after)
      .map(({ discountedCash }) => discountedCash * (1 + source.spec.discountRate) ** after);
    expect([carryOn.heldOut.npv.mean, changes[0].npv].map((npv) => npv / sum(later))).toEqual([
      expect.closeTo(1, 9),
      expect.closeTo(1, 9),
    ]);
  });

  it.each(["total", "forecast"])("takes the past out of a rule on a %s", async (kind) => {
    const source = await loadCase(
      optionCase("grade", { cost: 600e6, blocksAYear: 4, training: 1, heldOut: 1 }).spec,
    );
    const { plan, training } = await solve(source, { ...QUICK, method: "two-stage" });
    const gold = training.riskProfile("quarry", "gold").map((row) => row.mean);
    const forecast = kind === "forecast" ? { intercept: 5, weights: [2, 3, 4] } : undefined;
    const observed = forecast ? 5 + 2 * gold[0] + 3 * gold[1] + 4 * gold[2] : 3 * mean(gold.slice(0, 3));
    const sideAt = async (threshold) => {
      const quantity = { kind, location: "quarry", attribute: "gold", through: 3, forecast };
      const rule = {
        quantity,
        threshold,
        investIf: "above",
        sentence: "",
        agreement: 1,
        chance: 0.5,
        betterThanChance: true,
      };
      const leaf = { ...plan.root, periods: plan.root.periods.slice(3) };
      const root = {
        ...leaf,
        periods: plan.root.periods.slice(0, 3),
        fork: { investment: "second line", period: 4, rule },
        children: [leaf, { ...leaf }],
      };
      const { carryOn } = await replan(source, { ...plan, root }, { ...NO_SEARCH, after: 2 });
      return carryOn.branches.map(({ probability }) => probability);
    };
    expect([await sideAt(0.999 * observed), await sideAt(1.001 * observed)]).toEqual([
      [1, 0],
      [0, 1],
    ]);
  });
});
