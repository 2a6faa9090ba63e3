import { beforeAll, describe, expect, it } from "vitest";
import { annealPlan, audit, compare, evaluate, loadCase, midTermPlan, solve } from "../../dist/index";
import { mean, range, sum } from "../support/dice.mjs";
import { naiveObjective, naiveValues, pathsThrough, slopeBreaks } from "../support/naive.mjs";
import { randomCase, withForks } from "../support/random-case.mjs";
import { revealingCase } from "../support/revealing.mjs";
import { useThisThread } from "../support/this-thread.mjs";

useThisThread();
const sorted = (values) => values.toSorted((a, b) => a - b);

function expectSound(spec, { plan, training, objective }) {
  expect(audit(training.case, plan)).toEqual([]);
  expect(slopeBreaks(spec, plan)).toBe(0);
  expect(objective).toBeCloseTo(naiveObjective(spec, plan), 3);
}

describe("the ladder, on a case with everything in it", () => {
  const [spec, fractions] = [randomCase(7, 4), []];
  let result = null;
  beforeAll(async () => {
    const onProgress = ({ fraction }) => fractions.push(fraction);
    result = await compare(await loadCase(spec), { effort: "quick", onProgress });
  });

  it("has six sound steps, whose objective never falls from the fleet on", () => {
    const names = ["average-model", "two-stage", "fleet", "modes", "static-investments", "dynamic"];
    expect(result.steps.map(({ name }) => name)).toEqual(names);
    for (const step of [...result.steps, result.twoStageCharged]) expectSound(spec, step);
    for (const step of [3, 4, 5])
      expect(result.steps[step].objective).toBeGreaterThanOrEqual(result.steps[step - 1].objective - 1e-6);
  });

  it("lets each step decide only what is its own", () => {
    const used = ({ plan }) =>
      pathsThrough(plan.root)
        .flat()
        .flatMap(({ modes, purchases }) => [...modes, ...Object.keys(purchases)]);
    const [average, base, fleet, modes] = result.steps.map(used);
    expect([...average, ...base]).toEqual([]);
    expect(fleet.filter((name) => name !== "truck")).toEqual([]);
    expect(modes.filter((name) => ["crusher", "pad", "conveyor"].includes(name))).toEqual([]);
    expect(result.steps.map(({ plan }) => plan.baseCase)).toEqual([true, true, false, false, false, false]);
  });

  it("reports gains that are the differences of its steps", () => {
    const [average, base] = result.steps;
    expect(result.valueOfStochasticSolution.training.mean).toBeCloseTo(base.objective - average.objective, 6);
    expect(base.gain.npv.heldOut.mean).toBeCloseTo(base.heldOut.npv.mean - average.heldOut.npv.mean, 6);
    expect(result.upliftP50 * Math.abs(base.npv.p50)).toBeCloseTo(result.dynamic.npv.p50 - base.npv.p50, 6);
  });

  it("reports progress that never falls, and ends at 1", () => {
    expect(fractions).toEqual(sorted(fractions));
    expect(new Set(fractions).size).toBeGreaterThan(20);
    expect(fractions.at(-1)).toBe(1);
  });
});

it("values perfect information as trying every year of purchase in every realization does", async () => {
  const spec = revealingCase();
  const { blocks } = spec.mines[0].deposit;
  const discount = (year) => 1.15 ** -year;
  // One bench of four blocks is mined a year, and two from the year of the purchase on. Year 7 is never.
  const npv = (realization, bought) => {
    const yearOf = (bench) => (bench < bought ? bench : bought + Math.floor((bench - bought) / 2));
    const cash = blocks.map(({ iz, CU }) => (50_000 * CU[realization] - 15_000) * discount(yearOf(6 - iz)));
    return sum(cash) - (bought < 7 ? 115_000 * discount(bought) : 0);
  };
  const table = range(12).map((realization) => range(7).map((year) => npv(realization, year + 1)));
  const blind = Math.max(...range(7).map((year) => mean(table.map((row) => row[year]))));
  const { valueOfPerfectInformation } = await compare(await loadCase(spec), { effort: "quick" });
  expect(valueOfPerfectInformation.mean).toBeCloseTo(mean(table.map((row) => Math.max(...row))) - blind, 3);
});

it("finds no value in information, and so none of the search's luck, if the realizations are all alike", async () => {
  const spec = randomCase(5, 2);
  for (const block of spec.mines.flatMap(({ deposit }) => deposit.blocks))
    for (const [column, values] of Object.entries(block))
      if (Array.isArray(values)) block[column] = values.map(() => values[0]);
  spec.prices = Object.fromEntries(
    Object.entries(spec.prices).map(([name, price]) => [name, price.paths?.[0] ?? price]),
  );
  const { npvOfPerfectInformation, plannedAlone } = await compare(await loadCase(spec), { effort: "quick" });
  expect(plannedAlone).toEqual([1, 2]);
  expect(npvOfPerfectInformation).toEqual({ mean: 0, low: 0, high: 0 });
});

it("leaves perfect information unmeasured on request, and makes the same ladder", async () => {
  const source = await loadCase(randomCase(5, 2));
  const whole = await compare(source, { effort: "quick" });
  const short = await compare(source, { effort: "quick", perfectInformation: false });
  expect(short.steps.map(({ plan }) => plan)).toEqual(whole.steps.map(({ plan }) => plan));
  expect([short.plannedAlone, short.npvOfPerfectInformation.mean]).toEqual([[], Number.NaN]);
});

describe("a plan with nested forks", () => {
  const drawn = randomCase(3, 4);
  const spec = { ...drawn, periods: drawn.periods.length ?? drawn.periods };
  let [source, annual] = [];
  beforeAll(async () => {
    source = await loadCase(spec);
    const start = await annealPlan(source, { start: "greedy", moves: 0 });
    const from = withForks(start.plan, ["crusher", 2, ["pad", 3, null, null], null]);
    annual = await annealPlan(source, { from, moves: 20_000 });
    expect(annual.objective).toBeGreaterThan(naiveObjective(spec, from));
  });

  it("keeps its forks when it is annealed further", () => {
    expectSound(spec, annual);
    expect(annual.forks).toMatchObject([
      { investment: "crusher", period: 2 },
      { investment: "pad", period: 3 },
    ]);
    for (const row of annual.heldOut.realizations)
      expect(row.objective).toBeCloseTo(naiveValues(spec, annual.plan, row.realization).objective, 3);
  });

  it("does not look ahead through its stockpile or its clusters", async () => {
    const changed = structuredClone(spec);
    for (const { name, deposit } of changed.mines) {
      const [nx, ny] = annual.plan.grids[name].size;
      for (const block of deposit.blocks)
        if (!annual.plan.root.periods[0].blocks[name].includes(block.ix + nx * (block.iy + ny * block.iz)))
          block.CU = block.CU.map((grade) => 3 - grade);
    }
    const [before, after] = [source, await loadCase(changed)].map((version) =>
      evaluate(version, annual.plan, { on: "heldOut" }).ledger(),
    );
    const past = (rows) =>
      rows.filter(({ period }) => period === 1).map((row) => ({ ...row, branch: row.branch.split(",")[0] }));
    expect(past(after)).toEqual(past(before));
    expect(after).not.toEqual(before);
  });

  it("has a mid-term plan that keeps each year's blocks, destinations and purchases", async () => {
    const fine = await midTermPlan(source, annual.plan, { effort: "quick" });
    const finer = fine.training.case.spec;
    expectSound(finer, fine);
    expect(finer.periods).toEqual([...range(6).map(() => 1 / 3), ...range(spec.periods - 2).map(() => 1)]);
    expect(fine.forks.map(({ period }) => period)).toEqual([4, 7]);
    const [years, terms] = [annual, fine].map(({ plan }) => pathsThrough(plan.root));
    for (const [branch, path] of years.entries())
      for (const [index, year] of path.entries()) {
        const own = index < 2 ? terms[branch].slice(3 * index, 3 * index + 3) : [terms[branch][index + 4]];
        for (const { name } of spec.mines)
          expect(sorted(own.flatMap(({ blocks }) => blocks[name]))).toEqual(sorted(year.blocks[name]));
        for (const term of own) expect(term.destinations).toEqual(year.destinations);
        expect(own.flatMap(({ purchases }) => Object.entries(purchases))).toEqual(
          Object.entries(year.purchases),
        );
        if (index >= 2) expect(own[0]).toEqual({ ...year, period: index + 5 });
      }
  });
});

describe("a move of your own", () => {
  const spec = randomCase(5, 4);
  const anneal = async (propose) =>
    annealPlan(await loadCase(spec), {
      start: "greedy",
      moves: 3000,
      only: [],
      add: [{ name: "mine", propose }],
    });

  it("improves a plan, and is recorded by its name", async () => {
    const start = await anneal(() => {});
    const moved = await anneal((trial) =>
      trial.shift(trial.random(trial.blockCount), 1 + trial.random(trial.periods + 1)),
    );
    expectSound(spec, moved);
    expect(moved.objective).toBeGreaterThan(start.objective);
    expect(moved.annealing.at(-1).best).toBeCloseTo(moved.objective, 3);
    expect(moved.annealing[0].byMove.map(({ name }) => name)).toEqual(["mine"]);
  });

  it("cannot break a plan, however careless", async () => {
    const moved = await anneal((trial) => {
      for (const period of [0, 1.5, Number.NaN, trial.periods + 2])
        expect(trial.shift(0, period)).toBe(false);
      for (const _ of range(trial.random(3) ? 3 : 200))
        trial.shift(trial.random(trial.blockCount + 2) - 1, trial.random(trial.periods + 3));
    });
    expectSound(spec, moved);
    expect(moved.annealing.at(-1).best).toBeCloseTo(moved.objective, 3);
  });
});

describe("an odd case is solved:", () => {
  const mine = (changes) => ({
    name: "pit",
    deposit: {
      blockSize: [10, 10, 10],
      blocks: [
        [0, 0, [2, 3]],
        [0, 1, [0, 0]],
        [1, 1, [0.5, 1.5]],
        [3, 0, [0.1, 0.1]],
      ].map(([ix, iz, CU]) => ({ ix, iy: 0, iz, CU })),
    },
    tonnes: 100,
    grades: { cu: { column: "CU", unit: "%" } },
    slope: { angle: 45 },
    cost: "tonnes",
    targets: [{ attribute: "tonnes", max: 200, surplusCost: 100 }],
    ...changes,
  });
  const mill = {
    name: "mill",
    kind: "processor",
    accepts: ["rock"],
    revenue: "1000 * cu",
    cost: "2 * tonnes",
  };
  const dump = { name: "dump", kind: "dump", accepts: ["rock"] };
  const adds = [{ location: "pit", limit: "tonnes", amount: 100 }];
  const plain = {
    name: "odd",
    periods: 2,
    discountRate: 0.25,
    realizations: { training: 2 },
    mines: [mine()],
    locations: [mill, dump],
    investments: [{ name: "shovel", cost: 1000, life: 5, adds, branching: true }],
    branching: { minScenarios: 1 },
  };
  const barren = mine({ name: "barren", cost: "500 * tonnes", targets: [] });
  // The deep block earns 2,200 on average, and lies under one of waste at -100 and one of ore at 700.
  const inTwoYears = 700 * 0.8 + (2200 - 100) * 0.64;

  it.each([
    ["nothing odd", {}, inTwoYears],
    ["one period", { periods: 1 }, (2800 - 1000) * 0.8],
    ["one realization", { realizations: { training: 1 } }, 200 * 0.8 + (1700 - 100) * 0.64],
    ["no discounting", { discountRate: 0 }, 2800],
    ["nothing that pays", { locations: [{ ...mill, revenue: "cu" }, dump] }, 0],
    ["no money at all", { mines: [mine({ cost: 0 })], locations: [dump] }, 0],
    ["no targets", { mines: [mine({ targets: [] })], investments: [] }, 2800 * 0.8],
    ["no investments", { investments: [] }, inTwoYears],
    ["no dump", { locations: [mill] }, 700 * 0.8 + (2200 - 300) * 0.64],
    [
      "no grades",
      { mines: [mine({ grades: {} })], locations: [{ ...mill, revenue: "5 * tonnes" }] },
      400 * (0.8 + 0.64),
    ],
    ["a mine with no blocks in the pit", { mines: [mine(), barren] }, inTwoYears],
    [
      "an investment that arrives too late",
      { investments: [{ ...plain.investments[0], leadTime: 9 }] },
      inTwoYears,
    ],
  ])("%s", async (_, changes, byHand) => {
    const spec = { ...plain, ...changes };
    const solution = await solve(await loadCase(spec), { effort: "quick" });
    expectSound(spec, solution);
    expect(solution.objective).toBeCloseTo(byHand, 6);
  });

  it("warns if the plan digs more than its limit, and not otherwise", async () => {
    const warningsAt = async (surplusCost) => {
      const mines = [mine({ targets: [{ attribute: "tonnes", max: 200, surplusCost }] })];
      const { warnings } = await solve(await loadCase({ ...plain, mines }), { effort: "quick" });
      return warnings.filter((warning) => !warning.includes("of its model"));
    };
    expect(await warningsAt(0.01)).toEqual([expect.stringContaining('33% of the tonnes from "pit"')]);
    expect(await warningsAt(100)).toEqual([]);
  });

  it("a comparison says once that the pit reaches the floor of its model", async () => {
    const { steps, warnings } = await compare(await loadCase(plain), { effort: "quick" });
    const atFloor = (warning) => warning.includes("the floor of its model");
    expect(steps.filter((step) => step.warnings.some(atFloor)).length).toBeGreaterThan(2);
    expect(warnings.filter(atFloor)).toHaveLength(1);
  });

  it("a deposit too large to search whole, whose pit is empty", async () => {
    const blocks = range(2100).map((ix) => ({ ix, iy: 0, iz: 0, CU: 0.01 }));
    const source = await loadCase({
      ...plain,
      mines: [mine({ deposit: { blockSize: [10, 10, 10], blocks } })],
    });
    const { steps, upliftP50, findings } = await compare(source, { effort: "quick" });
    expect([...steps.map(({ objective }) => objective), upliftP50]).toEqual(range(7).map(() => 0));
    expect(findings.join()).not.toContain("NaN");
  });
});
