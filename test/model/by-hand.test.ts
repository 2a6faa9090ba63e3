import { beforeAll, describe, expect, it } from "vitest";
import { annealPlan, audit, evaluate, loadCase } from "../../dist/index";
import { naiveValues } from "../support/naive.mjs";

// One row of 1,000 t blocks, with copper in % in two realizations.
const GRADES = [
  ...[
    [1.0, 1.4],
    [0.5, 0.3],
    [0.7, 0.1],
  ], // year 1
  ...[
    [1.5, 1.1],
    [1.2, 0.45],
    [1.8, 1.46],
    [0.3, 0.0],
  ], // year 2
  ...[
    [0.2, 0.2],
    [0.1, 0.0],
    [0.8, 0.1],
  ], // year 3
  [0.0, 0.0], // never
];

const spec = {
  name: "by hand",
  periods: 3,
  discountRate: 0.1,
  riskDiscountRate: 0.25,
  realizations: { training: 2 },
  curves: {
    flotation: [
      [0.5, 0.7],
      [1.5, 0.9],
    ],
  },
  mines: [
    {
      name: "pit",
      deposit: { blockSize: [10, 10, 10], blocks: GRADES.map((CU, ix) => ({ ix, iy: 0, iz: 0, CU })) },
      tonnes: 1000,
      grades: { cu: { column: "CU", unit: "%" } },
      materials: [
        { name: "high", when: "CU >= 1", clusters: 1 },
        { name: "low", when: "CU >= 0.3", clusters: 1 },
        { name: "waste", clusters: 1 },
      ],
      slope: { angle: 45 },
      width: { metres: 30, penalty: 100 },
      cost: "2 * tonnes",
      targets: [{ attribute: "tonnes", max: 2000, surplusCost: 3 }],
    },
  ],
  locations: [
    {
      name: "mill",
      kind: "processor",
      accepts: ["high", "low"],
      attributes: { headGrade: "100 * cu / tonnes", recovery: "flotation(headGrade)" },
      revenue: "6000 * cu * recovery",
      cost: "10 * tonnes",
      targets: [{ attribute: "tonnes", min: 1500, max: 2000, shortageCost: 4, surplusCost: 10 }],
    },
    {
      name: "pile",
      kind: "stockpile",
      accepts: ["low"],
      sendsTo: ["mill"],
      cost: "1 * reclaimed",
      targets: [{ attribute: "tonnes", max: 1000, surplusCost: 2 }],
    },
    { name: "dump", kind: "dump", accepts: ["waste"] },
  ],
  modes: [
    {
      name: "coarse grind",
      location: "mill",
      effects: [
        { limit: "tonnes", factor: 0.1 },
        { attribute: "recovery", factor: -0.05 },
      ],
    },
  ],
  investments: [
    {
      name: "truck",
      cost: 3000,
      leadTime: 1,
      life: 1,
      maxUnits: 2,
      adds: [{ location: "pit", limit: "tonnes", amount: 1000 }],
    },
  ],
};

const year = (period, cells, lowGradeTo, level, modes = [], purchases = {}) => ({
  period,
  blocks: { pit: cells },
  destinations: ["mill", lowGradeTo, "dump"],
  reclaim: [{ from: "pile", to: "mill", level }],
  streams: [],
  modes,
  purchases,
});
const periods = [
  year(1, [0, 1, 2], "pile", 1500, [], { truck: 2 }),
  year(2, [3, 4, 5, 6], "pile", 2200, ["coarse grind"]),
  year(3, [7, 8, 9], "mill", 2000),
];

/*
 * Recovery is 0.6 + 0.2 x grade, at least 0.7, and in year 2 the mode takes 5% off it. Feeds are t (t of copper).
 *
 *         direct       reclaimed   grade  recovery  revenue     mill    pile   mine   cash        pile closes
 * Realization 1
 * year 1  1000 (10)    500 (3)     13/15  0.77333    60,320.00  15,000    500  6,000   38,820.00  1500 (9)
 * year 2  3000 (45)    none        1.5    0.855     230,850.00  30,000      0  8,000  192,850.00  2500 (12)
 * year 3  1000 (8)     1000 (4.8)  0.64   0.728      55,910.40  20,000  1,000  6,000   28,910.40  1500 (7.2)
 * Realization 2
 * year 1  1000 (14)    500 (1.5)   31/30  0.80667    75,020.00  15,000    500  6,000   53,520.00   500 (1.5)
 * year 2  2000 (25.6)  200 (0.8)   1.2    0.798     126,403.20  22,000    200  8,000   96,203.20  1300 (5.2)
 * year 3  none         1300 (5.2)  0.4    0.7        21,840.00  13,000  1,300  6,000    1,540.00  empty
 *
 * The trucks cost 6,000 in year 1, and work in year 2 alone, so years 1 and 3 each mine 1,000 t too much.
 *
 * npv 1 = 32,820 / 1.1 + 192,850 / 1.21 + 28,910.40 / 1.331 = 210,937.34
 * npv 2 = 47,520 / 1.1 + 96,203.20 / 1.21 + 1,540 / 1.331   = 123,863.80
 * At capacity, only 2,200 of realization 1's 3,000 t earn in year 2: 200,850 x 22/30 - 8,000 = 139,290.
 * npvAtCapacity 1 = 32,820 / 1.1 + 139,290 / 1.21 + 28,910.40 / 1.331 = 166,672.88
 *
 * Penalties fall by 25% a year.
 * 1: (3,000 mine + 1,000 pile) x 0.8 + (8,000 mill + 3,000 pile) x 0.64 + (3,000 + 1,000) x 0.512 = 12,288.00
 * 2: 3,000 mine x 0.8 + 600 pile x 0.64 + (3,000 mine + 800 short at the mill) x 0.512           =  4,729.60
 * Width: each year leaves one face, 100 x (0.8 + 0.64 + 0.512)                                    =    195.20
 */
const BY_HAND = [
  { realization: 1, npv: "210937.34", npvAtCapacity: "166672.88", objective: "198454.14" },
  { realization: 2, npv: "123863.80", npvAtCapacity: "123863.80", objective: "118939.00" },
];

const inCents = ({ realization, npv, npvAtCapacity, objective }) => ({
  realization,
  npv: npv.toFixed(2),
  npvAtCapacity: npvAtCapacity.toFixed(2),
  objective: objective.toFixed(2),
});

describe("three years worked by hand", () => {
  let [source, plan, result] = [];
  const column = (location, attribute) =>
    result
      .ledger()
      .filter((row) => row.location === location && row.attribute === attribute)
      .map(({ value }) => Number(value.toFixed(2)));

  beforeAll(async () => {
    source = await loadCase(spec);
    const blank = (await annealPlan(source, { start: "greedy", moves: 0 })).plan;
    plan = { ...blank, root: { ...blank.root, periods } };
    result = evaluate(source, plan);
  });

  it("match the three values to the cent", () => {
    expect(audit(source, plan)).toEqual([]);
    expect(result.realizations.map(inCents)).toEqual(BY_HAND);
    expect(result.objective.toFixed(2)).toBe("158696.57");
    expect(result.npv.mean.toFixed(2)).toBe("167400.57");
    expect(result.npvAtCapacity.mean.toFixed(2)).toBe("145268.34");
  });

  it("match the ledger line by line", () => {
    expect(column("mill", "tonnes")).toEqual([1500, 3000, 2000, 1500, 2200, 1300]);
    expect(column("mill", "revenue")).toEqual([60320, 230850, 55910.4, 75020, 126403.2, 21840]);
    expect(column("pile", "reclaimed")).toEqual([500, 0, 1000, 500, 200, 1300]);
    expect(column("pile", "cu")).toEqual([9, 12, 7.2, 1.5, 5.2, 0]);
    expect(column("pit", "targetPenalty")).toEqual([3000, 0, 3000, 3000, 0, 3000]);
    expect(column("mill", "targetPenalty")).toEqual([0, 8000, 0, 0, 0, 800]);
    expect(column("(total)", "cash")).toEqual([38820, 192850, 28910.4, 53520, 96203.2, 1540]);
    expect(column("(total)", "investmentCost")).toEqual([6000, 0, 0, 6000, 0, 0]);
  });

  it("match the tables of the fleet, the limits and the flows", () => {
    expect(result.investments().map(({ atWork }) => atWork)).toEqual([0, 2, 0]);
    expect(result.riskProfile("pit").map(({ max }) => max)).toEqual([2000, 4000, 2000]);
    expect(result.riskProfile("mill")[1]).toMatchObject({
      p10: 2280,
      p50: 2600,
      max: 2200,
      maxWithoutModes: 2000,
    });
    expect(result.cumulativeNpv()[2].mean.toFixed(2)).toBe("167400.57");
    expect(result.flows(1)).toEqual([
      { from: "pit", to: "pile", tonnes: 1500 },
      { from: "pit", to: "mill", tonnes: 1000 },
      { from: "pit", to: "dump", tonnes: 500 },
      { from: "pile", to: "mill", tonnes: 500 },
    ]);
  });

  it("also vouch for the naive evaluator of the other tests", () => {
    expect([1, 2].map((realization) => inCents(naiveValues(spec, plan, realization)))).toEqual(BY_HAND);
  });
});
