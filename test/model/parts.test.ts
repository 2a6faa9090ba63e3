import { describe, expect, it } from "vitest";
import { parseFormula } from "../../dist/case/parse-formula";
import { periodsOf } from "../../dist/case/periods";
import { pricePath } from "../../dist/case/prices";
import { Random } from "../../dist/core/math/random";
import { evaluateFormula } from "../../dist/core/model/formula";
import { GaussianField } from "../../dist/deposit/gaussian-field";
import { drillCollars, simulatePorphyry } from "../../dist/deposit/porphyry";
import { annealPlan, evaluate, kMeans, loadCase } from "../../dist/index";
import { pairedGain, profileOf } from "../../dist/support/statistics";
import { box, dice, mean, range, sum } from "../support/dice.mjs";

const variance = (values) => mean(values.map((value) => value ** 2)) - mean(values) ** 2;

const oneMine = (mine, location = {}, rest = {}) => ({
  name: "parts",
  periods: 3,
  discountRate: 0,
  mines: [{ name: "pit", tonnes: 1000, slope: { angle: 45 }, ...mine }],
  locations: [{ name: "mill", kind: "processor", accepts: ["rock"], ...location }],
  ...rest,
});

/** Values a schedule, given as the cells of each period. */
async function evaluateCells(spec, cells) {
  const source = await loadCase(spec);
  const { plan } = await annealPlan(source, { start: "greedy", moves: 0 });
  for (const [index, entry] of plan.root.periods.entries()) entry.blocks.pit = cells[index] ?? [];
  return evaluate(source, plan);
}

const FORMULAS = [
  ["1 + 2 * 3 - 4 / 8", 6.5],
  ["10 - 4 - 3", 3],
  ["24 / 4 / 2", 3],
  ["-a * -(b + 1)", 8],
  ["1.5e3 + .5", 1500.5],
  ["min(a, b)", 2],
  ["max(-a, -b)", -2],
  ["min(b, 9, a) + max(a, 9, b)", 11],
  ["pow(a, b) + sqrt(8 * a) + abs(-b)", 15],
  ["log(exp(b))", 3],
  ["(a < b) + 2 * (a <= 2) + 4 * (a > b) + 8 * (b >= 3) + 16 * (a == 2) + 32 * (a != 2)", 27],
  ["a > 1 || b > 9 && a > 9", 1],
  ["a > 1 && b > 9", 0],
  ["if(a > b, 5, 7) + (a < b ? 10 : 20)", 17],
  ["if(a == 2, 1, 1 / (a - 2))", 1],
  ["(a - 2) / (b - 3)", 0],
  ["curve(a - 9)", 10],
  ["curve(a)", 20],
  ["curve(b)", 30],
  ["curve(2 * a)", 15],
  ["curve(9 * a)", 0],
  ["half * a", 1],
];
const SCOPE = {
  constants: { half: 0.5 },
  curves: {
    curve: [
      [1, 10],
      [3, 30],
      [5, 0],
    ],
  },
};

describe("a formula", () => {
  it.each(FORMULAS)("%s is %d when a is 2 and b is 3", (text, value) => {
    const formula = parseFormula(text, { slots: ["a", "b"], ...SCOPE }, "field");
    expect(evaluateFormula(formula, Float64Array.of(2, 3))).toBeCloseTo(value, 12);
  });

  it("means the same in the search, which compiles it", async () => {
    // Each formula has a weight of its own, and holds only while the one block is mined.
    const attributes = Object.fromEntries(FORMULAS.map(([text], index) => [`f${index}`, text]));
    const revenue = `if(tonnes > 0, ${FORMULAS.map((_, index) => `${index + 1} * f${index}`).join(" + ")}, 0)`;
    const mill = { attributes: { a: "if(tonnes > 0, tonnes / 500, 2)", b: "a + 1", ...attributes }, revenue };
    const spec = oneMine({ deposit: { blockSize: [1, 1, 1], blocks: box(1, 1, 1) } }, mill, SCOPE);
    const { annealing, objective } = await annealPlan(await loadCase(spec), { start: "greedy", moves: 1000 });
    const byHand = sum(FORMULAS.map(([, value], index) => (index + 1) * value));
    expect(objective).toBeCloseTo(byHand, 6);
    expect(annealing.at(-1).best).toBeCloseTo(byHand, 6);
  });
});

describe("metal", () => {
  it.each([
    ["%", undefined, 20],
    ["%", "lb", 44_092.45],
    ["g/t", undefined, 2000],
    ["g/t", "oz", 64.3],
    ["ppm", "kg", 2],
    ["oz/t", "g", 62_206.95],
    ["oz/st", undefined, 2204.62],
  ])("in 1,000 t at a grade of 2 %s, counted in %s, is %d", async (unit, metalUnit, amount) => {
    const deposit = { blockSize: [1, 1, 1], blocks: [{ ix: 0, iy: 0, iz: 0, G: 2 }] };
    const result = await evaluateCells(
      oneMine({ deposit, grades: { metal: { column: "G", unit, metalUnit } } }),
      [[0]],
    );
    expect(result.riskProfile("pit", "metal")[0].p50).toBeCloseTo(amount, 2);
  });
});

describe("mineability", () => {
  it("counts the blocks that lie in an open square, and the separate patches", async () => {
    // One bench seen from above: the period that mines each block.
    const map = ["11.2..", "11.2.3", "12...3", ".2.33.", "1..33."];
    const cells = ["1", "2", "3"].map((period) => range(30).filter((cell) => map.join("")[cell] === period));
    const deposit = { blockSize: [10, 10, 10], blocks: box(6, 5, 1) };
    const result = await evaluateCells(oneMine({ deposit, width: { metres: 20, penalty: 0 } }), cells);
    expect(result.mineability()).toMatchObject([
      { period: 1, blocks: 6, shareMeetingWidth: 4 / 6, patches: 2 },
      // One block completes a square with three of period 1.
      { period: 2, blocks: 4, shareMeetingWidth: 1 / 4, patches: 2 },
      // Blocks that touch by a corner are one patch.
      { period: 3, blocks: 6, shareMeetingWidth: 4 / 6, patches: 1 },
    ]);
  });

  it("fines only the neighbours that exist and are mined later or never (Eq. 7)", async () => {
    const deposit = { blockSize: [10, 10, 10], blocks: box(3, 3, 1) };
    const spec = oneMine({ deposit, width: { metres: 30, penalty: 1 } });
    expect((await evaluateCells(spec, [[4]])).objective).toBe(-8);
    expect((await evaluateCells(spec, [[0], [4]])).objective).toBe(-(3 + 7));
    expect((await evaluateCells(spec, [range(9)])).objective).toBe(0);
  });
});

describe("k-means++", () => {
  it("finds well separated groups, and their inertia", () => {
    const centres = [
      [0, 0],
      [100, 0],
      [0, 100],
    ];
    const points = centres.flatMap(([x, y]) => [
      [x - 1, y],
      [x + 1, y],
      [x, y + 2],
      [x, y - 2],
    ]);
    for (const seed of range(10)) {
      const { centroids, labels, inertia } = kMeans(points, 3, seed);
      expect(labels.map((label) => centroids[label])).toEqual(centres.flatMap((c) => [c, c, c, c]));
      expect(inertia).toBe(30);
    }
  });

  it("draws each seed in proportion to its squared distance", () => {
    // From the point 0, the points 1 and 3 are drawn 1 : 9. From 1, 0 and 3 are 1 : 4. From 3, 0 and 1 are 9 : 4.
    const wanted = { "0,1": 1 / 10, "0,2": 9 / 10, "1,0": 1 / 5, "1,2": 4 / 5, "2,0": 9 / 13, "2,1": 4 / 13 };
    const draws = range(3000).map((seed) => kMeans([[0], [1], [3]], 2, seed).seeds.join());
    for (const [pair, share] of Object.entries(wanted))
      expect(Math.abs(mean(draws.map((draw) => Number(draw === pair))) - share / 3)).toBeLessThan(0.025);
  });

  it("ends with each point at its nearest centroid, and each centroid at its points' mean", () => {
    const roll = dice("k-means");
    const points = range(200).map(() => [roll.between(0, 1), roll.between(0, 3)]);
    const { centroids, labels } = kMeans(points, 5);
    for (const [index, [x, y]] of points.entries()) {
      const distances = centroids.map(([a, b]) => Math.hypot(x - a, y - b));
      expect(distances[labels[index]]).toBe(Math.min(...distances));
    }
    for (const [label, centroid] of centroids.entries())
      for (const axis of [0, 1])
        expect(centroid[axis]).toBeCloseTo(
          mean(points.filter((_, i) => labels[i] === label).map((p) => p[axis])),
          9,
        );
  });

  it("makes no more clusters than there are distinct points", () =>
    expect(kMeans([[1], [1], [2]], 5).centroids.toSorted()).toEqual([[1], [2]]));

  it("clusters a case on standardised training grades alone", async () => {
    const blocks = [
      [1, 3, 50],
      [3, 1, 90],
    ].map((G, ix) => ({ ix, iy: 0, iz: 0, G }));
    const grades = { metal: { column: "G", unit: "g/t" } };
    const { clusters } = await loadCase(oneMine({ deposit: { blockSize: [1, 1, 1], blocks }, grades }));
    expect(clusters).toMatchObject([{ mean: [2], deviation: [1], centroids: [[-1], [1]] }]);
  });
});

describe("conditional simulation", () => {
  const grid = { size: [60, 3, 2], blockSize: [10, 10, 10], origin: [5, 5, 5] };
  const structures = [{ sill: 1, range: [100, 100, 40] }];

  it("honours the assays, and has the variance and mean of simple kriging around them", () => {
    const field = new GaussianField(grid, structures, [
      [5, 0, 0],
      [40, 2, 1],
    ]);
    const fields = range(1500).map((seed) => field.simulate([2, -1], new Random(seed)));
    const at = (cell) => fields.map((values) => values[cell]);
    for (const [cell, assay] of [
      [5, 2],
      [40 + 60 * 5, -1],
    ])
      expect(Math.max(...at(cell).map((value) => Math.abs(value - assay)))).toBeLessThan(0.01);
    // A Gaussian covariance of practical range a is exp(-3 h^2 / a^2).
    for (const lag of [2, 5, 10, 18]) {
      const covariance = Math.exp(-3 * (lag / 10) ** 2);
      expect(Math.abs(mean(at(5 + lag)) - 2 * covariance)).toBeLessThan(0.1);
      expect(Math.abs(variance(at(5 + lag)) - (1 - covariance ** 2))).toBeLessThan(0.12);
    }
  });

  it("gives porphyry realizations that agree in the drill holes, and differ away from them", () => {
    const porphyry = {
      seed: 1,
      realizations: 12,
      grid: [13, 13, 6],
      blockSize: [20, 20, 10],
      density: 2.6,
      drilling: { spacing: 120, depth: 60 },
      zones: [{ radius: 150, top: 0, bottom: 80, copper: 0.8, gold: 0.3 }],
      variability: 0.5,
      structures: [{ sill: 1, range: [80, 80, 40] }],
      contacts: { oxide: 15, transition: 30, deviation: 10 },
    };
    const { attributes } = simulatePorphyry(porphyry);
    const spread = (name, x, y) =>
      Math.sqrt(variance(attributes[name].values.map((values) => Math.log(values[x + 13 * (y + 13 * 5)]))));
    const collars = drillCollars(porphyry);
    expect(collars).toHaveLength(9);
    for (const name of ["CU", "AU", "HARDNESS"]) {
      for (const [x, y] of collars) expect(spread(name, x, y)).toBeLessThan(0.002);
      expect(spread(name, 3, 3)).toBeGreaterThan(0.05);
    }
    expect(simulatePorphyry({ ...porphyry, realizations: 2 }).attributes.CU.values[1]).toEqual(
      attributes.CU.values[1],
    );
    // So large a deposit keeps its training realizations alone, and simulates the others again to the same grades.
    const { values } = simulatePorphyry({ ...porphyry, realizations: 20_000 }, 2).attributes.AU;
    const [training, heldOut] = [values[1], values[5], values[6]];
    expect(values[1]).toBe(training);
    expect(values[5]).not.toBe(heldOut);
    expect(values[5]).toEqual(attributes.AU.values[5]);
  });
});

describe("the price model", () => {
  const periods = periodsOf([1, 0.5, 2.5, 1], 0, 0);
  const pathOf = (price, realization) =>
    pricePath(
      { periods: [1, 0.5, 2.5, 1], prices: { p: { seed: 1, ...price } } },
      periods,
      realization,
    ).flat();

  it("without volatility closes half the gap, in logarithms, in each half-life", () => {
    const path = pathOf({ start: 16, longRun: 1, reversion: Math.LN2, volatility: 0 }, 0);
    for (const [index, years] of [0, 1, 1.5, 4].entries())
      expect(path[index]).toBeCloseTo(16 ** (0.5 ** years), 9);
  });

  it.each([
    [0.3, (0.04 * (1 - Math.exp(-2.4))) / 0.6],
    [0, 0.04 * 4],
  ])("with reversion %d has the variance of an Ornstein-Uhlenbeck process", (reversion, wanted) => {
    const logs = range(3000).map((index) =>
      Math.log(pathOf({ start: 5, reversion, volatility: 0.2 }, index)[3] / 5),
    );
    expect(Math.abs(variance(logs) / wanted - 1)).toBeLessThan(0.08);
    expect(Math.abs(mean(logs))).toBeLessThan(0.025);
  });
});

describe("statistics", () => {
  it("give the interval of the paired t-test on Student's sleep data (1908)", () => {
    const before = [0.7, -1.6, -0.2, -1.2, -0.1, 3.4, 3.7, 0.8, 0, 2];
    const after = [1.9, 0.8, 1.1, 0.1, -0.1, 4.4, 5.5, 1.6, 4.6, 3.4];
    const gain = pairedGain(before, after);
    expect([gain.low, gain.mean, gain.high].map((value) => value.toFixed(3))).toEqual([
      "0.700",
      "1.580",
      "2.460",
    ]);
  });

  it.each([
    [1, 12.706],
    [3, 3.182],
    [6, 2.447],
    [7, 2.365],
    [19, 2.093],
    [29, 2.045],
    [120, 1.98],
  ])("use the tabled t for %i degrees of freedom", (freedom, tabled) => {
    // One difference of n among n has a mean of 1 and a standard error of 1.
    const zeros = range(freedom + 1).map(() => 0);
    expect(pairedGain(zeros, zeros.with(0, freedom + 1)).high - 1).toBeCloseTo(tabled, 2);
  });

  it("give no interval for one realization", () =>
    expect(pairedGain([1], [3])).toEqual({ mean: 2, low: null, high: null }));

  it("interpolate percentiles between ranks", () =>
    expect(profileOf([40, 10, 100, 20, 30, 0])).toEqual({ mean: 200 / 6, p10: 5, p50: 25, p90: 70 }));
});
