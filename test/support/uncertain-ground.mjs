/** Mines whose best answer to risk, or to drilling, can be counted out. The counts share nothing with the solver. */
import { dice, mean, range, sum } from "./dice.mjs";
import { columnSpec } from "./reacting-case.mjs";

const discount = (year) => 1.1 ** -year;

/** By the definition as a maximum over the tail's edge (Rockafellar and Uryasev), and not by sorting. */
export const worstMean = (values, tail) =>
  Math.max(...values.map((edge) => edge - mean(values.map((value) => Math.max(0, edge - value))) / tail));

export const blended = (values, { tail, weight }) =>
  (1 - weight) * mean(values) + weight * worstMean(values, tail);

/** Bell-shaped about a centre, and never beyond three of its standard deviations. */
const about = (roll, centre, deviation) => centre + deviation * sum(range(3).map(() => roll.between(-1, 1)));

/**
 * One year in which to mine 8 of 16 blocks. Half are in a rich and erratic zone, and half in a poor and steady one.
 * `mixes` holds each training realization's NPV for 0 to 8 blocks of the first zone.
 */
export function twoZones(seed, { training = 30, heldOut = 10 } = {}) {
  const roll = dice(`two zones/${seed}`);
  const grades = [
    [1.4, 0.4],
    [1.15, 0.2],
  ].map(([centre, deviation]) =>
    range(training + heldOut).map(() => Number(about(roll, centre, deviation).toFixed(2))),
  );
  const spec = {
    ...columnSpec({ benches: [] }, 1),
    realizations: { training, heldOut },
    prices: { price: 100 },
  };
  spec.mines[0].deposit.blocks = range(16).map((ix) => ({ ix, iy: 0, iz: 0, AU: grades[ix >> 3], COST: 10 }));
  Object.assign(spec.mines[0], { tonnes: 125_000, materials: [{ name: "rock", clusters: 1 }] });
  const mixes = range(9).map((rich) =>
    range(training).map(
      (r) => 125_000 * discount(1) * (100 * (rich * grades[0][r] + (8 - rich) * grades[1][r]) - 80),
    ),
  );
  return { spec, mixes };
}

export const CAMPAIGNS = {
  deep: { name: "deep holes", cost: 3e6, leadTime: 1, samples: "x < 10 && y < 10" },
  shallow: { name: "shallow holes", cost: 5e5, leadTime: 1, samples: "y < 10 && z > 45" },
};

/**
 * Two benches of ore, one of waste that costs `stripping` millions, and four of ore whose grade is uncertain. The ore
 * above says nothing of it. Holes must be bought in year 2, to decide on the stripping in year 3.
 */
export function deepOre(
  seed,
  { stripping = 220, training = 30, heldOut = 100, drilling = Object.values(CAMPAIGNS) } = {},
) {
  const roll = dice(`deep ore/${seed}`);
  const levels = range(training + heldOut).map(() => about(roll, 1, 0.25));
  const blockOf = (depth) =>
    levels.map((level) =>
      depth === 2 ? 0 : Number(((depth < 2 ? 1 : level) + roll.between(-0.1, 0.1)).toFixed(3)),
    );
  const benches = range(7).map((depth) => ({
    grades: range(4).map(() => blockOf(depth)),
    cost: depth === 2 ? stripping : 15,
    pushback: depth < 2 ? 1 : 2,
  }));
  const spec = {
    ...columnSpec({ benches, hasPushbacks: true }, 8),
    realizations: { training, heldOut },
    prices: { price: 100 },
  };
  spec.mines[0].drilling = drilling;
  const worth = (depths) =>
    levels.map((_, r) =>
      sum(
        depths.map(
          (depth) =>
            1e6 *
            discount(depth + 1) *
            (100 * mean(benches[depth].grades.map((own) => own[r])) - benches[depth].cost),
        ),
      ),
    );
  const [upper, deep] = [worth([0, 1]), worth([2, 3, 4, 5, 6])];
  const unseen = (values) => mean(values.slice(training));
  return {
    spec,
    /** By realization: the NPV of the first pushback, and what the second adds. */
    upper,
    deep,
    /** Held out: the best plan that never drills, and that which learns the deep grade exactly. */
    fixed: unseen(upper) + Math.max(0, unseen(deep)),
    best: unseen(upper) + unseen(deep.map((gain) => Math.max(0, gain))) - CAMPAIGNS.deep.cost * discount(2),
  };
}

/** The best objective of any rule for closing, for a mine whose yearly cash is the price less a cost, in millions. */
export function bestClosing(paths, cost, { tail, weight }) {
  const totalOf = (path, years) =>
    sum(path.slice(0, years).map((price, year) => (1e6 * (price - cost)) / 1.1 ** (year + 1)));
  const edges = paths.flatMap((path) => path.map((_, year) => totalOf(path, year + 1)));
  const underEdge = (edge) => {
    const utility = (total) => (1 - weight) * total + weight * (edge - Math.max(0, edge - total) / tail);
    const after = (years, open) => {
      const closing = sum(open.map((path) => utility(totalOf(path, years))));
      if (years === paths[0].length) return closing;
      const prices = [...new Set(open.map((path) => path[years]))];
      return Math.max(
        closing,
        sum(
          prices.map((price) =>
            after(
              years + 1,
              open.filter((path) => path[years] === price),
            ),
          ),
        ),
      );
    };
    return after(0, paths) / paths.length;
  };
  return Math.max(...edges.map(underEdge));
}
