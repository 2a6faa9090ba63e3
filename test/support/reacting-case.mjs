/**
 * Mines whose best policy can be counted out: a column of benches, of which one can be dug a year, under a price that
 * steps up or down. The count shares nothing with the solver.
 */
import { mean, range, sum } from "./dice.mjs";

const RATE = 0.1;
const BENCH_TONNES = 1e6;
const BLOCKS_A_BENCH = 4;

/** Every path of a price that starts at 100, and in each of the next `steps` years gains a quarter or loses a fifth. */
export function pricePaths(years, steps) {
  let paths = [[100]];
  for (const year of range(years - 1))
    paths = paths.flatMap((path) =>
      (year < steps ? [1.25, 0.8] : [1]).map((factor) => [...path, path.at(-1) * factor]),
    );
  return paths;
}

/**
 * The most that can be expected, if each year's choice knows the prices before it, or with `reacts` false none. A block
 * goes to the mill only if that pays at the price expected.
 */
export function bestValue({ benches, milling = 0, finance }, paths, reacts) {
  const { fixedCost = 0, idleCost = fixedCost, restartCost = 0, closureCost = 0 } = finance ?? {};
  const discount = (year) => 1 / (1 + RATE) ** (year + 1);
  const known = new Map();
  const from = (year, bench, wasIdle, open) => {
    const closed = year > 0 ? -closureCost * discount(year - 1) : 0;
    if (year === paths[0].length || bench === benches.length) return closed;
    const key = [year, bench, wasIdle, paths.indexOf(open[0])].join();
    if (known.has(key)) return known.get(key);
    const groups = reacts
      ? [...new Set(open.map((path) => path[year]))].map((price) =>
          open.filter((path) => path[year] === price),
        )
      : [open];
    const then = (next, isIdle) =>
      sum(groups.map((group) => group.length * from(year + 1, next, isIdle, group))) / open.length;
    const price = mean(open.map((path) => path[year]));
    const { grades, cost } = benches[bench];
    const margin = BENCH_TONNES * (mean(grades.map((grade) => Math.max(0, grade * price - milling))) - cost);
    const worked =
      discount(year) * (margin - fixedCost - (wasIdle ? restartCost : 0)) + then(bench + 1, false);
    known.set(key, Math.max(closed, worked, then(bench, true) - discount(year) * idleCost));
    return known.get(key);
  };
  return from(0, 0, false, paths);
}

const bench = (grade, cost = 20, pushback = 1) => ({
  grades: range(BLOCKS_A_BENCH).map(() => grade),
  cost,
  pushback,
});

/** `size` is a cost: a year's fixed cost or the stripping in millions, or the milling of a tonne. */
export const MINES = {
  closure: (size, years) => ({
    benches: range(years).map(() => bench(1)),
    finance: { fixedCost: size * 1e6 },
  }),
  suspension: (size, years) => ({
    benches: range(years / 2).map(() => bench(1)),
    finance: { fixedCost: size * 1e6, idleCost: 1e6, restartCost: 2e6, closureCost: 3e6 },
  }),
  pushback: (size, years) => ({
    benches: [bench(1), bench(1), bench(0, size, 2), ...range(years - 5).map(() => bench(1, 20, 2))],
    hasPushbacks: true,
  }),
  "cut-off": (size, years) => ({
    benches: range(years).map(() => ({ grades: [6, 1, 1, 1], cost: 0 })),
    milling: size,
  }),
};

/** The case of a column, without its prices and realizations. */
export function columnSpec({ benches, milling = 0, finance, hasPushbacks }, years) {
  const blocks = benches.flatMap(({ grades, cost, pushback = 1 }, depth) =>
    grades.map((AU, place) => ({
      ix: place % 2,
      iy: place >> 1,
      iz: benches.length - 1 - depth,
      AU,
      COST: cost,
      STAGE: pushback,
    })),
  );
  const targets = [{ attribute: "tonnes", max: BENCH_TONNES, surplusCost: 1e4 }];
  return {
    name: "A column of benches",
    periods: years,
    discountRate: RATE,
    ...(finance && { finance }),
    mines: [
      {
        name: "pit",
        deposit: { blockSize: [10, 10, 10], blocks },
        slope: { angle: 10 },
        tonnes: BENCH_TONNES / BLOCKS_A_BENCH,
        grades: { gold: { column: "AU", unit: "g/t" } },
        additive: { digging: "COST * tonnes" },
        materials: [{ name: "rock", clusters: 2 }],
        cost: "digging",
        targets,
        ...(hasPushbacks && { pushbackColumn: "STAGE" }),
      },
    ],
    locations: [
      {
        name: "mill",
        kind: "processor",
        accepts: ["rock"],
        revenue: "price * gold",
        cost: `${milling} * tonnes`,
      },
      { name: "dump", kind: "dump", accepts: ["rock"] },
    ],
  };
}

/** Training and held-out realizations each hold every path. `fixed` and `best` are the means of the best plans that do not react, and that do. */
export function reactingCase(kind, size, { years = 12, steps = 6 } = {}) {
  const [mine, paths] = [MINES[kind](size, years), pricePaths(years, steps)];
  const spec = {
    ...columnSpec(mine, years),
    realizations: { training: paths.length, heldOut: paths.length },
    prices: { price: { paths: [...paths, ...paths] } },
  };
  return { spec, fixed: bestValue(mine, paths, false), best: bestValue(mine, paths, true) };
}
