import { beforeAll, describe, expect, it } from "vitest";
import { audit, evaluate, loadCase, reportHtml, solve, summarise, sweep } from "../../dist/index";
import { END, goBackward, routesWithForesight } from "../../dist/mine/reacting/backward";
import { OPTION_KINDS } from "../../dist/mine/reacting/format";
import { closing, resuming, suspending } from "../../dist/mine/reacting/options";
import { reducePolicy } from "../../dist/mine/reacting/reduce";
import { lensCase, lensMine } from "../pushbacks/support.mjs";
import { copperMine, PUBLISHED } from "../support/brennan-schwartz.mjs";
import { dice, mean, range } from "../support/dice.mjs";
import { columnSpec, MINES, reactingCase } from "../support/reacting-case.mjs";
import { checkReactingPlan, uncertainCase } from "../support/reacting-checks.mjs";
import { useThisThread } from "../support/this-thread.mjs";

useThisThread();
const adapt = async (spec, options) =>
  solve(await loadCase(spec), { method: "adaptive", effort: "quick", ...options });
const SMALL = { years: 8, steps: 4 };
const SIZES = { closure: 75, suspension: 75, pushback: 280, "cut-off": 100 };
const known = Object.fromEntries(
  Object.entries(SIZES).map(([kind, size]) => [kind, reactingCase(kind, size, SMALL)]),
);
const mixed = { pit: uncertainCase(31, false), schedule: uncertainCase(11, false) };
const solved = {};

beforeAll(async () => {
  for (const [kind, { spec }] of Object.entries(known)) solved[kind] = await checkReactingPlan(spec);
  for (const [kind, spec] of Object.entries(mixed)) solved[kind] = await checkReactingPlan(spec);
}, 120_000);

describe("where the best policy can be counted", () => {
  it.each(Object.keys(known))("%s earns nearly all of it, and no more", (kind) => {
    const [{ fixed, best }, { heldOut, foresight, gain }] = [known[kind], solved[kind]];
    expect(best - fixed).toBeGreaterThan(5e6);
    expect((heldOut.npv.mean - fixed) / (best - fixed)).toBeGreaterThan(0.9);
    expect(heldOut.npv.mean).toBeLessThan(best + 1);
    expect(foresight.mean).toBeGreaterThan(gain.npv.heldOut.mean);
  });

  it("needs no fork for a cut-off, and mills the poor rock just when it is expected to pay", () => {
    const { forks, plan, training } = solved["cut-off"];
    expect([forks, plan.formatVersion]).toEqual([[], 2]);
    const { paths } = known["cut-off"].spec.prices.price;
    const fed = training
      .ledger()
      .filter(({ location, attribute }) => location === "mill" && attribute === "tonnes");
    for (const { realization, period, value } of fed.filter((row) => row.period > 1)) {
      const expected = paths[realization - 1][period - 2] * (period <= 1 + SMALL.steps ? 1.025 : 1);
      if (Math.abs(expected - 100) > 1e-6) expect(value).toBe(expected > 100 ? 1e6 : 250_000);
    }
    expect(training.cutOffRules()[0]).toMatchObject({ watch: "price", what: "rock at AU 1" });
  });

  it("tells when to close, and what that is worth by hand", () => {
    const [first] = solved.closure.instructions.slice(-1);
    const { paths } = known.closure.spec.prices.price;
    const closers = solved.closure.heldOut.branches.at(-2).realizations;
    const losses = closers.map((own) =>
      paths[own - 1].reduce(
        (total, price, year) =>
          total + (year < first.period - 1 ? 0 : (1e6 * (95 - price)) / 1.1 ** (year + 1)),
        0,
      ),
    );
    expect(first).toMatchObject({
      option: "close",
      action: "close",
      investIf: "below",
      units: 0,
      probability: closers.length / 16,
    });
    expect(first.worth.buy.heldOut.mean).toBeCloseTo(mean(losses), -1);
  });

  it("pays for closure in the year before, and for idling and restarting", () => {
    const { training } = solved.suspension;
    const byRealization = training.realizations.map(({ realization }) => {
      const rows = training.ledger().filter((row) => row.realization === realization);
      const of = (attribute, location) =>
        rows
          .filter((row) => row.attribute === attribute && (!location || row.location === location))
          .map(({ value }) => value);
      return { works: of("tonnes", "pit").map(Boolean), fixed: of("fixedCost"), closure: of("closureCost") };
    });
    for (const { works, fixed, closure } of byRealization) {
      const last = closure.indexOf(3e6);
      expect(works.slice(last + 1)).not.toContain(true);
      expect(fixed).toEqual(
        works.map((does, year) => (year > last ? 0 : !does ? 1e6 : works[year - 1] === false ? 77e6 : 75e6)),
      );
    }
    expect(byRealization.flatMap(({ fixed }) => fixed)).toContain(77e6);
  });
});

/** All that is booked before a period, and the tonnes and purchases of that period, which come before its price. */
const pastOf = (evaluation, period) =>
  evaluation
    .ledger()
    .filter(
      (row) =>
        row.period < period ||
        (row.period === period && ["tonnes", "investmentCost"].includes(row.attribute)),
    )
    .map(({ branch, ...row }) => row);

it("does nothing differently before a scenario's prices change, for every kind of option and for the cut-off", async () => {
  const all = Object.values(solved);
  expect(new Set(all.flatMap(({ forks }) => forks.flatMap(({ option }) => option ?? [])))).toEqual(
    new Set(OPTION_KINDS),
  );
  for (const { plan, heldOut } of all) {
    const { spec } = heldOut.case;
    const later = [];
    for (const { period } of heldOut.cashFlow().slice(1)) {
      const turned = Object.entries(spec.prices).map(([name, { paths }]) => [
        name,
        {
          paths: paths.map((path) =>
            path.map((price, year) => (year < period - 1 ? price : path[0] ** 2 / price)),
          ),
        },
      ]);
      const changed = evaluate(await loadCase({ ...spec, prices: Object.fromEntries(turned) }), plan, {
        on: "heldOut",
      });
      expect(pastOf(changed, period)).toEqual(pastOf(heldOut, period));
      const tonnes = (evaluation) =>
        evaluation.ledger().flatMap(({ attribute, value }) => (attribute === "tonnes" ? value : []));
      later.push(tonnes(changed).join() !== tonnes(heldOut).join());
    }
    // It does react, once it can know.
    expect(later).toContain(true);
  }
});

describe("news from the rock", () => {
  const [YEARS, TRAINING, HELD_OUT] = [8, 30, 60];
  /** The pushback's grade is uncertain. The top benches have the same grade, or one that says nothing of it. */
  function deepOre(isTelling) {
    const roll = dice("deep ore");
    const [deep, other] = range(2).map(() => range(TRAINING + HELD_OUT).map(() => roll.between(0.4, 1.6)));
    const mine = MINES.pushback(200, YEARS);
    for (const [depth, bench] of mine.benches.entries())
      if (depth !== 2) bench.grades = bench.grades.map(() => (depth > 2 || isTelling ? deep : other));
    const gains = deep
      .slice(TRAINING)
      .map(
        (grade) =>
          1e6 *
          range(3).reduce((total, year) => total + (100 * grade - 20) / 1.1 ** (4 + year), -200 / 1.1 ** 3),
      );
    const spec = {
      ...columnSpec(mine, YEARS),
      prices: { price: 100 },
      realizations: { training: TRAINING, heldOut: HELD_OUT },
    };
    return {
      spec,
      gains,
      withoutPushback: 1e6 * (100 * mean(deep.slice(TRAINING)) - 20) * (1 / 1.1 + 1 / 1.21),
    };
  }

  it("starts a pushback only where the ore above was rich, and reads no block before it is mined", async () => {
    const { spec, gains, withoutPushback } = deepOre(true);
    const { plan, forks, heldOut, instructions } = await checkReactingPlan(spec);
    expect(forks.map(({ rule }) => rule.quantity.attribute)).toEqual(["gold"]);
    expect(instructions[0].period).toBeLessThanOrEqual(3);
    expect(
      (heldOut.npv.mean - withoutPushback) / mean(gains.map((gain) => Math.max(0, gain))),
    ).toBeGreaterThan(0.95);
    const changed = structuredClone(spec);
    for (const block of changed.mines[0].deposit.blocks.filter(({ iz }) => iz < 3))
      block.AU = block.AU.map((grade, index) => (index < TRAINING ? grade : 2 - grade));
    const after = evaluate(await loadCase(changed), plan, { on: "heldOut" });
    expect(after.branches).toEqual(heldOut.branches);
    expect(after.npv.mean).toBeLessThan(heldOut.npv.mean - 1e7);
  });

  it("keeps the static plan where that ore says nothing", async () => {
    const { options, plan } = await adapt(deepOre(false).spec);
    expect([options, plan.formatVersion]).toEqual([[], 1]);
  });
});

it("keeps the static plan where each year's price is drawn afresh", async () => {
  const roll = dice("no memory");
  const paths = range(44).map(() => range(8).map(() => roll.between(40, 160)));
  const spec = {
    ...columnSpec(MINES.closure(75, 8), 8),
    prices: { price: { paths } },
    realizations: { training: 40, heldOut: 4 },
  };
  expect((await adapt(spec)).options).toEqual([]);
});

it("reacts to drawn prices with two mines, of which one has pushbacks, and says so", async () => {
  const spec = lensCase(2, [lensMine(2), lensMine(2, "east", { mineable: undefined })], {
    periods: 9,
    prices: { copper: { start: 3600, reversion: 0, volatility: 0.4 } },
    finance: { fixedCost: 2e6, closureCost: 1e6 },
  });
  const solution = await checkReactingPlan(spec);
  const { gain, outlook, foresight, training, forks } = solution;
  expect(gain.outlook.mean).toBeGreaterThan(0.03 * outlook.npv.mean);
  expect(foresight.mean).toBeGreaterThan(gain.outlook.mean);
  expect(forks.length).toBeLessThan(12);
  expect(audit(training.case, solution.plan)).toEqual([]);
  expect(summarise(solution)).toMatch(/^.*\n\nOutlook: NPV[\s\S]*with foresight/);
  expect(reportHtml(solution)).toMatch(
    /<header>[\s\S]*Outlook of the adaptive plan[\s\S]*<\/header>[\s\S]*Decide by the start of[\s\S]*Chart: The triggers[\s\S]*Chart: The final pit/,
  );
  await expect(solve(training.case, { from: solution.plan })).rejects.toThrow("forks already");
  const [point] = await sweep(training.case, {
    parameter: "threshold",
    values: [0.5],
    from: solution.plan,
    effort: "quick",
  });
  expect(point.solution.plan.formatVersion).toBe(1);
}, 60_000);

describe("the backward step", () => {
  // Sell now for 10, or wait for a price of 4 or 20. The signal tells which in three cases of four.
  const later = Float64Array.of(4, 4, 4, 20, 20, 20, 20, 4);
  const signals = [Float64Array.of(0, 0, 0, 0, 1, 1, 1, 1)];
  const stages = {
    futures: 8,
    next: (period) => (period === 0 ? [END, 1] : [END]),
    reward: (period, _, next) => (period === 1 ? later : new Float64Array(8).fill(next === END ? 10 : 0)),
    signals: () => signals,
  };

  it("acts on what is expected, and foresight on what comes", () => {
    expect([...goBackward(stages, range(8)).earned]).toEqual([10, 10, 10, 10, 20, 20, 20, 4]);
    expect(routesWithForesight(stages).map(({ length }) => length)).toEqual([1, 1, 1, 2, 2, 2, 2, 1]);
  });

  it("is corrected by what whole routes earn, where its own rewards miss a fork", () => {
    const blind = {
      ...stages,
      next: (period) => [[1], [END, 2], [END]][period],
      reward: (_, __, next) => new Float64Array(8).fill(Number(next === 2)),
    };
    const routes = [
      [1, END],
      [1, 2, END],
    ];
    const valuesOf = (route) => (route.length === 2 ? new Float64Array(8).fill(10) : later);
    const given = {
      stages: blind,
      routes,
      valuesOf,
      fewest: () => 1,
      leastGain: 0.1,
      standardErrors: 0,
      mostLeaves: 12,
    };
    expect(reducePolicy(given, goBackward(blind, range(8)), range(8))).toMatchObject({
      fork: { period: 1 },
      children: routes.toReversed().map((route) => ({ route })),
    });
  });

  it("comes near Brennan and Schwartz's value of a copper mine, even in whole years", () => {
    const { earned } = goBackward(copperMine(0.7, { futures: 4000, stepsAYear: 1, years: 50 }), range(4000));
    expect(Math.abs(mean([...earned]) / PUBLISHED[0.7] - 1)).toBeLessThan(0.04);
  });
});

it("takes each option behind the core's seam in the period asked for", async () => {
  const { complex } = await loadCase(known.closure.spec);
  const decisions = {
    period: Int16Array.of(0, 1, 2, 8),
    destination: Uint8Array.from(range(8)),
    flow: new Float64Array(),
    mode: new Uint8Array(),
    units: new Int32Array(),
  };
  const [close, suspend, resume] = [closing, suspending, resuming].map((option) => option({ complex }));
  const paused = suspend.takeIn(decisions, 1);
  expect([
    [...paused.period],
    paused.destination[2],
    suspend.periodIn(paused),
    suspend.periodIn(decisions),
  ]).toEqual([[0, 2, 3, 8], 1, 1, null]);
  expect([[...resume.takeIn(paused, 4).period], resume.periodIn(resume.takeIn(paused, 4))]).toEqual([
    [0, 4, 5, 8],
    4,
  ]);
  expect([[...close.takeIn(decisions, 2).period], close.periodIn(close.takeIn(decisions, 2))]).toEqual([
    [0, 1, 8, 8],
    2,
  ]);
});
