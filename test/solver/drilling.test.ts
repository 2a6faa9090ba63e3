import { beforeAll, describe, expect, it } from "vitest";
import { samplesOfCampaign } from "../../dist/case/drilling";
import {
  annealPlan,
  audit,
  evaluate,
  loadCase,
  midTermPlan,
  plotRule,
  plotWhereToDrill,
  solve,
  summarise,
  whereToDrill,
} from "../../dist/index";
import { withCampaignsBought } from "../../dist/mine/drilling/choose";
import { box, dice, mean, range } from "../support/dice.mjs";
import { naiveValues } from "../support/naive.mjs";
import { isRich, revealingCase } from "../support/revealing.mjs";
import { useThisThread } from "../support/this-thread.mjs";
import { CAMPAIGNS, deepOre } from "../support/uncertain-ground.mjs";

useThisThread();
const ADAPTIVE = { method: "adaptive", effort: "quick" };
const purchasesOf = ({ root }) => root.periods.map(({ purchases }) => purchases);

describe("deep ore that pays for its stripping in some orebodies only", () => {
  const { spec, fixed, best, upper, deep } = deepOre(1, { stripping: 270 });
  let [source, solution] = [];
  beforeAll(async () => {
    source = await loadCase(spec);
    solution = await solve(source, ADAPTIVE);
  });

  it("is drilled at the last moment, by the campaign that sees it, for nearly all that knowing is worth", () => {
    expect(purchasesOf(solution.plan)).toEqual([{}, { "deep holes": 1 }]);
    expect(audit(source, solution.plan)).toEqual([]);
    expect(solution.plan.formatVersion).toBe(3);
    const bought = solution.training.investments().filter((row) => row.bought > 0);
    expect(bought.map(({ investment, period }) => [investment, period])).toEqual(
      solution.branches.map(() => ["deep holes", 2]),
    );
    expect((solution.heldOut.npv.mean - fixed) / (best - fixed)).toBeGreaterThan(0.9);
  });

  it("earns in each orebody what a count by hand gives", () => {
    const [{ rule }] = solution.forks;
    for (const { realization, npv } of solution.heldOut.realizations) {
      const holes = spec.mines[0].deposit.blocks.filter(
        ({ ix, iy, iz }) => ix + iy === 0 && rule.quantity.samples.cells.includes(4 * iz),
      );
      const goesOn = mean(holes.map(({ AU }) => AU[realization - 1])) > rule.threshold;
      expect(npv).toBeCloseTo(upper[realization - 1] + (goesOn ? deep[realization - 1] : 0) - 3e6 / 1.21, 2);
    }
  });

  it("says what to drill, what that is worth after its cost, and what it decides", () => {
    const [drilled, useless] = solution.drilling;
    expect(drilled).toMatchObject({
      verdict: "drill",
      periods: [2],
      probability: 1,
      changes: [solution.forks[0].rule.sentence],
    });
    expect(drilled.gain.mean).toBeCloseTo(solution.gain.npv.heldOut.mean, 2);
    expect(drilled.gain.low).toBeGreaterThan(0);
    expect(drilled.changes[0]).toMatch(
      /in year 3 if the mean gold grade in \d sampled blocks of "deep holes" .* g\/t\.$/,
    );
    expect(useless).toMatchObject({ periods: [], gain: null, atMost: 0 });
    expect(summarise(solution)).toMatch(/drills deep holes in year 2.*Do not drill "shallow holes"/s);
    expect(plotRule(solution).layout.xaxis.title.text).toMatch(/^The mean gold grade.*\(g\/t\)$/s);
  });

  it("is written off against tax as an investment is", async () => {
    const taxed = { ...spec, finance: { fixedCost: 1e6, tax: { rate: 0.3, depreciationYears: 3 } } };
    const mine = await loadCase(taxed);
    for (const { realization, npv } of evaluate(mine, solution.plan, { on: "heldOut" }).realizations.slice(
      0,
      10,
    ))
      expect(npv).toBeCloseTo(naiveValues(taxed, solution.plan, realization).npv, 2);
  });

  it("keeps its campaign when it is annealed again, or cut into terms", async () => {
    const again = await annealPlan(source, { from: solution.plan, moves: 500 });
    expect(purchasesOf(again.plan)).toEqual(purchasesOf(solution.plan));
    expect(again.annealing.at(-1).best).toBeCloseTo(again.objective, 2);
    const terms = await midTermPlan(source, solution.plan, { years: 3, terms: 2, effort: "quick" });
    expect(purchasesOf(terms.plan)).toEqual([{}, {}, { "deep holes": 1 }, {}]);
    expect(audit(terms.training.case, terms.plan)).toEqual([]);
    expect(terms.heldOut.branches.map(({ realizations }) => realizations)).toEqual(
      solution.heldOut.branches.map(({ realizations }) => realizations),
    );
  });

  it.each([
    [
      ({ periods }) => Object.assign(periods[1], { purchases: {} }),
      /reads "deep holes", which its branch never buys/,
    ],
    [({ periods }) => Object.assign(periods[0], { purchases: { "deep holes": 1 } }), /buys 1 of it, once/],
    [({ fork }) => fork.rule.quantity.samples.cells.push(3), /in cell 3, which it does not sample/],
    [({ fork }) => fork.rule.quantity.samples.cells.push(999), /cell 999 of "pit", which holds no block/],
    [
      ({ fork }) => Object.assign(fork.rule.quantity.samples, { campaign: "deep hole" }),
      /no drilling campaign "deep hole".*"deep holes"/,
    ],
    [({ fork }) => Object.assign(fork.rule.quantity, { attribute: "tonnes" }), /no grade "tonnes"/],
  ])("fails its audit if a rule reads what was not drilled: %#", (change, message) => {
    const plan = structuredClone(solution.plan);
    change(plan.root);
    expect(
      audit(source, plan)
        .map((violation) => violation.message)
        .join(),
    ).toMatch(message);
  });

  it("fails its audit if the results would come too late", async () => {
    const slower = structuredClone(spec);
    slower.mines[0].drilling[0].leadTime = 1.5;
    expect(audit(await loadCase(slower), solution.plan)).toEqual([
      { constraint: "non-anticipativity", message: expect.stringMatching(/before its results are known/) },
    ]);
  });

  it("is not drilled if the holes cost too much, and says the most that they are worth", async () => {
    const dear = deepOre(1, { stripping: 270, drilling: [{ ...CAMPAIGNS.deep, cost: 60e6 }] });
    const { drilling, forks } = await solve(await loadCase(dear.spec), ADAPTIVE);
    const seen = deep.slice(0, 30);
    const exactly = mean(seen.map((gain) => Math.max(0, gain))) - Math.max(0, mean(seen));
    expect(forks).toEqual([]);
    expect(drilling[0].verdict).toBe("too dear");
    expect(drilling[0].atMost / exactly).toBeGreaterThan(0.95);
    expect(drilling[0].atMost / exactly).toBeLessThan(1 + 1e-9);
    expect(drilling[0].gain.high).toBeLessThan(0);
  });

  it("is never drilled by the other methods, which say so", async () => {
    const { plan, warnings } = await solve(source, { method: "static", effort: "quick" });
    expect(purchasesOf(plan).flatMap(Object.keys)).toEqual([]);
    expect(warnings.join()).toMatch(/offers drilling.*"adaptive"/);
  });

  it("is the ground to know, by as much as a count gives", async () => {
    const guide = await whereToDrill(source, { effort: "quick" });
    const seen = deep.slice(0, 30).sort((a, b) => a - b);
    const sample = [2, 7, 12, 17, 22, 27].map((rank) => seen[rank]);
    const regrets = sample.map((gain) => Math.max(0, mean(seen) > 0 ? -gain : gain));
    expect(guide.grounds.map(({ ground, tonnes }) => [ground, tonnes])).toEqual([
      ["pushback 2", 5e6],
      ["pushback 1", 2e6],
    ]);
    expect(guide.grounds[0].npv.mean).toBeCloseTo(mean(regrets), 1);
    expect(guide.grounds[1].npv.mean).toBeCloseTo(0, 1);
    const { data } = plotWhereToDrill(guide, { view: "east-west" });
    const legend = data.filter(({ showlegend }) => showlegend).map(({ name }) => name);
    expect(legend).toEqual([expect.stringMatching(/^Pushback 2/), expect.stringMatching(/^Pushback 1/)]);
  });
});

it.each([2, 3, 4])("never buys holes that miss the uncertain ore, in orebody %i", async (seed) => {
  const { spec } = deepOre(seed, {
    stripping: 275,
    heldOut: 0,
    drilling: [{ ...CAMPAIGNS.shallow, cost: 0 }],
  });
  const { drilling, forks } = await solve(await loadCase(spec), ADAPTIVE);
  expect([drilling[0].periods, forks]).toEqual([[], []]);
});

it("reads an equivalent grade, in which an impurity counts against the ore", async () => {
  const { spec } = deepOre(1, { stripping: 200, heldOut: 0, drilling: [CAMPAIGNS.deep] });
  const roll = dice("arsenic");
  const arsenic = range(30).map(() => roll.between(0, 1));
  for (const block of spec.mines[0].deposit.blocks) block.AS = block.iz < 4 ? arsenic : 0;
  spec.mines[0].grades.arsenic = { column: "AS", unit: "g/t" };
  spec.locations[0].revenue = "price * gold - 50 * arsenic";
  const { forks } = await solve(await loadCase(spec), ADAPTIVE);
  // A gram of arsenic costs half of what a gram of gold earns.
  expect(forks[0].rule.quantity.samples.plus.arsenic).toBeCloseTo(-0.5, 1);
});

it("drills to decide on a purchase, where the cover says nothing of the ore", async () => {
  const spec = revealingCase({ reveals: false });
  spec.mines[0].drilling = [{ name: "holes", cost: 500, samples: "z < 6" }];
  const { forks, drilling, heldOut } = await solve(await loadCase(spec), ADAPTIVE);
  expect(drilling[0]).toMatchObject({ verdict: "drill", periods: [1] });
  expect(forks[0]).toMatchObject({
    investment: "crusher",
    period: 2,
    rule: { quantity: { kind: "samples" } },
  });
  expect(heldOut.branches[0].realizations).toEqual(
    range(32)
      .slice(12)
      .map((r) => r + 1)
      .filter((r) => isRich(r)),
  );
});

it("drills beside an uncertain price, and is judged in the outlook", async () => {
  const { spec } = deepOre(1, { stripping: 270, heldOut: 10, drilling: [CAMPAIGNS.deep] });
  const prices = { price: { start: 100, centre: "mean", reversion: 0.5, volatility: 0.05 } };
  const source = await loadCase({ ...spec, prices });
  const { drilling, plan, options } = await solve(source, ADAPTIVE);
  expect(audit(source, plan)).toEqual([]);
  expect(drilling[0].sentence).toMatch(/^Drill "deep holes" in year 2.* in the outlook/);
  expect(drilling[0].gain).toEqual(options.find(({ option }) => option === "drilling").gain);
});

it("says why a campaign was not tried", async () => {
  const late = { ...CAMPAIGNS.shallow, leadTime: 7.5 };
  const { spec } = deepOre(1, { training: 6, heldOut: 0, drilling: [CAMPAIGNS.deep, late] });
  const { drilling } = await solve(await loadCase(spec), ADAPTIVE);
  expect(drilling.map(({ verdict, atMost, sentence }) => [verdict, atMost, sentence])).toEqual([
    ["not tried", null, expect.stringMatching(/need 10 training realizations, and there are 6/)],
    ["not tried", null, expect.stringMatching(/after the last period has begun/)],
  ]);
});

it("buys a campaign only on the branches that share the period in which it must be bought", async () => {
  const { complex } = await loadCase(deepOre(1, { drilling: [{ ...CAMPAIGNS.deep, leadTime: 2 }] }).spec);
  const leaf = () => ({ scenarios: [], decisions: {}, children: [] });
  const fork = (period, quantity, ...children) => ({
    ...leaf(),
    fork: { period, rule: { quantity } },
    children,
  });
  const boughtIn = (first, second) => {
    const reader = fork(second, { samples: { campaign: "deep holes" } }, leaf(), leaf());
    const { children } = withCampaignsBought(complex, fork(first, {}, reader, leaf()));
    return [...children[0].children, children[1]].map(({ decisions }) => decisions.drilled.flat().indexOf(1));
  };
  expect(boughtIn(2, 5)).toEqual([3, 3, -1]);
  expect(boughtIn(3, 5)).toEqual([3, 3, -1]);
  expect(boughtIn(4, 5)).toEqual([3, 3, 3]);
});

describe("a campaign's fields", () => {
  const withCampaign = (changes, edit = () => {}) => {
    const { spec } = deepOre(1, { training: 2, heldOut: 0, drilling: [{ ...CAMPAIGNS.deep, ...changes }] });
    spec.mines[0].deposit.blocks = box(9, 9, 2).map((place) => ({ ...place, AU: [1, 2], COST: 1, STAGE: 1 }));
    edit(spec);
    return loadCase(spec);
  };

  it("thin the samples to vertical holes, centred on the ground", async () => {
    const { spec, mines, complex } = await withCampaign({ samples: "y < 50", spacing: 30 });
    const [{ orebody, model }] = mines;
    const blocks = samplesOfCampaign(spec, orebody, complex.campaigns[0]);
    expect(blocks.map((block) => [model.ix, model.iy, model.iz].map((axis) => axis[block]).join(""))).toEqual(
      "110 410 710 140 440 740 111 411 711 141 441 741".split(" "),
    );
  });

  it.each([
    [{ samples: "z > 1000" }, /drilling\[0\]\.samples: No block meets "z > 1000"/],
    [{ samples: "DEPTH > 10" }, /drilling\[0\]\.samples: .*DEPTH/],
    [{ samples: "x < 10 || x > 80", spacing: 500 }, /drilling\[0\]\.spacing: No hole.*smaller spacing/],
    [{ spacing: 0 }, /drilling\[0\]\.spacing: Give the metres between holes/],
    [{ cost: -1 }, /drilling\[0\]\.cost: .*positive amount/],
    [{ leadTime: -1 }, /drilling\[0\]\.leadTime: Give the years/],
  ])("are refused with the field and the cure: %j", (changes, message) =>
    expect(withCampaign(changes)).rejects.toThrow(message),
  );

  it("need a name of their own", () =>
    expect(withCampaign({}, ({ mines }) => mines[0].drilling.push(CAMPAIGNS.deep))).rejects.toThrow(
      /"deep holes"/,
    ));
});
