import { describe, expect, it } from "vitest";
import { annealPlan, audit, blockRows, evaluate, loadCase, midTermPlan, solve } from "../../dist/index";
import { internalRate, payback } from "../../dist/plan/returns";

const limit = (max) => [{ attribute: "tonnes", max }];

/** One column of 100 t blocks, from the top down. A grade of 1% is a tonne of copper, which sells for 100. */
const column = (grades, changes = {}, mine = {}) => ({
  name: "column",
  periods: grades.length,
  discountRate: 0.1,
  realizations: { training: 1 },
  mines: [
    {
      name: "pit",
      deposit: {
        blockSize: [10, 10, 10],
        blocks: grades.map((CU, i) => ({ ix: 0, iy: 0, iz: grades.length - 1 - i, CU })),
      },
      tonnes: 100,
      grades: { cu: { column: "CU", unit: "%" } },
      slope: { angle: 45 },
      targets: [{ attribute: "tonnes", max: 100, surplusCost: 1000 }],
      ...mine,
    },
  ],
  locations: [{ name: "mill", kind: "processor", accepts: ["rock"], revenue: "100 * cu" }],
  ...changes,
});

const chain = (mill = {}, pile = {}) => [
  {
    name: "mill",
    kind: "processor",
    accepts: ["rock"],
    revenue: "100 * cu",
    targets: limit(150),
    overflowTo: "pile",
    ...mill,
  },
  {
    name: "pile",
    kind: "stockpile",
    accepts: ["rock"],
    sendsTo: ["mill"],
    targets: limit(200),
    overflowTo: "dump",
    ...pile,
  },
  { name: "dump", kind: "dump", accepts: ["rock"] },
];

describe("overflow, counted by hand", () => {
  it("admits the best, splits the last, and draws the pile when the mill is short", async () => {
    const locations = chain(
      {},
      { openingStock: { tonnes: 20, grades: { cu: 1 } }, closingValue: "-2 * tonnes" },
    );
    const source = await loadCase(column([2, 4, 1, 3], { periods: 2, locations }, { targets: [] }));
    const { plan } = await annealPlan(source, { start: "greedy", moves: 0 });
    plan.root.periods.forEach((entry, period) => {
      entry.blocks.pit = period === 0 ? [0, 1, 2, 3] : [];
      entry.destinations.fill("mill");
      entry.reclaim[0].level = 1000;
    });
    const result = evaluate(source, plan);
    // Year 1 mills 4% and half of 3%. The pile adds the other half, 2% and 30 t of 1% to its own: 4 t of copper in 200 t.
    expect(result.npv.mean).toBeCloseTo(550 / 1.1 + (300 - 2 * 50) / 1.21, 9);
    expect(result.npvAtCapacity).toEqual(result.npv);
    // The clusters of 3% and 2% meet at 2.5%.
    expect(result.cutOffs()).toMatchObject([
      { period: 1, location: "mill", planned: 0, p50: 2.5, head: expect.closeTo(5.5 / 1.5), overflowing: 1 },
      { period: 1, location: "pile", planned: null, p50: 0, head: expect.closeTo(3.8 / 1.8), overflowing: 1 },
    ]);
    // A quarter of the pile is never milled, and so of the 180 t that the mine put on it.
    expect(result.economics()).toMatchObject({
      waste: expect.closeTo(70 + 45),
      stripRatio: expect.closeTo(115 / 285),
      stockLeft: [
        { tonnes: expect.closeTo(50), grades: { cu: expect.closeTo(2) }, value: expect.closeTo(-100) },
      ],
    });
    expect(
      result
        .flows(1)
        .map(({ to, tonnes }) => `${to} ${Math.round(tonnes)}`)
        .sort(),
    ).toEqual(["dump 70", "mill 150", "pile 180"]);
    plan.admission.mill.pop();
    expect(audit(source, plan)[0].message).toMatch(/order of admission at "mill"/);
  });
});

describe("the life, counted by hand", () => {
  const finance = { capital: 300, fixedCost: 150, closureCost: 50, tax: { rate: 0.5, depreciationYears: 5 } };
  const npvOf = (cash) => cash.reduce((sum, amount, year) => sum + amount / 1.1 ** year, 0);

  it.each(["lp", "greedy"])(
    "closes before a year at a loss, and carries losses forward, from the %s start",
    async (start) => {
      const source = await loadCase(column([0, 5, 9, 1, 1], { finance }));
      const { training, plan } = await solve(source, {
        method: "static",
        effort: "quick",
        start,
        threads: 1,
      });
      // Profits are -210, 290 and 900 - 150 - 50 - 180 = 520, so tax is 0, 40 and 260.
      const cash = [-300, -150, 310, 440];
      expect(training.economics().life.mean).toBe(3);
      expect(training.npv.mean).toBeCloseTo(npvOf(cash), 9);
      expect(training.cashFlow().map(({ netCash }) => netCash)).toEqual(
        [...cash, 0, 0].map((own) => expect.closeTo(own)),
      );
      expect(training.cumulativeNpv().at(-1).mean).toBeCloseTo(npvOf(cash), 9);
      expect(training.ledger().find(({ attribute }) => attribute === "lossCarried").value).toBeCloseTo(210);
      expect(training.economics().payback.ofMean).toBeCloseTo(2 + 140 / 440);
      const terms = await midTermPlan(source, plan, { years: 1, effort: "quick" });
      expect(terms.training.cashFlow().reduce((sum, row) => sum + row.fixedCost, 0)).toBeCloseTo(450);
    },
  );

  it("works through a lean year to reach a rich one", async () => {
    const source = await loadCase(column([6, 0, 8, 1], { finance }));
    const { npv } = await solve(source, { method: "static", effort: "quick", threads: 1 });
    // Profits are 390, -210 and 420, so tax is 195, 0 and 105.
    expect(npv.mean).toBeCloseTo(npvOf([-300, 255, -150, 495]), 9);
  });

  it("finds the rate of return, and the higher of two", () => {
    const dated = (cash) => cash.map((own, year) => ({ year, cash: own }));
    expect(internalRate(dated([-100, 0, 121]))).toBeCloseTo(0.1, 10);
    expect(internalRate(dated([-100, 230, -132]))).toBeCloseTo(0.2, 9);
    expect(internalRate(dated([-100, -1]))).toBe(-Infinity);
    expect(payback(dated([-100, 230, -132]))).toBe(Infinity);
  });
});

describe("a block's place", () => {
  const tonnesOf = async (tonnes, changes) =>
    blockRows(await loadCase(column([1, 2], changes, { tonnes })), 1).sort((a, b) => b.z - a.z);

  it("is known to formulas, unless a constant has the name", async () => {
    expect((await tonnesOf("depth")).map(({ tonnes }) => tonnes)).toEqual([5, 15]);
    for (const { tonnes, x, y, z } of await tonnesOf("x + 2 * y + 3 * z"))
      expect(tonnes).toBe(x + 2 * y + 3 * z);
    expect((await tonnesOf("depth", { constants: { depth: 7 } })).map(({ tonnes }) => tonnes)).toEqual([
      7, 7,
    ]);
  });
});

it.each([
  [{ locations: chain({ overflowTo: "pyle" }) }, /locations\[0\].overflowTo.*"pile"/s],
  [{ locations: chain({ overflowTo: "mill" }) }, /cannot overflow to itself/],
  [
    { locations: chain({}, { overflowTo: "mill" }) },
    /overflowTo.*circle: (mill -> pile -> mill|pile -> mill -> pile)/s,
  ],
  [{ locations: chain({}, { accepts: [] }) }, /"rock" has nowhere to go/],
  [{ locations: chain({ targets: [] }) }, /"mill" is never full/],
  [{ locations: chain({}, { targets: limit([200, 100]) }) }, /can fall below the stock/],
  [{ locations: chain({}, { openingStock: { tonnes: 5 } }) }, /openingStock.grades.*has no "cu"/s],
  [
    { locations: chain({}, { targets: [{ attribute: "tonnes", max: 5, wholeLife: true }] }) },
    /does not add up/,
  ],
  [{ finance: { tax: { rate: 30 } } }, /finance.tax.rate.*0.3 for 30%/s],
  [{ finance: { capital: -5 } }, /finance.capital.*positive amount/s],
  [{ finance: { fixedCosts: 5 } }, /fixedCosts.*"fixedCost"/s],
])("refuses a bad field by name: %#", (changes, message) =>
  expect(loadCase(column([1, 2], changes))).rejects.toThrow(message),
);
