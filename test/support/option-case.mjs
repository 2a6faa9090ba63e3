/**
 * Cases whose only real decision is when to expand, so that the best policy can be worked out without the solver.
 * A flat quarry holds more ore than the plant can ever treat, and an expansion doubles both from the year that it is bought.
 */
import { box, dice, mean, range } from "./dice.mjs";

const RATE = 0.1;
const TONNES_A_YEAR = 1e6;
const COST_A_TONNE = 20;
const USUAL_PRICE = 100;

/** What one line of the plant earns from year `from` on, in today's money. Years count from 0. */
const earnings = (revenues, from) =>
  revenues
    .map((revenue, year) => (TONNES_A_YEAR * (revenue - COST_A_TONNE)) / (1 + RATE) ** (year + 1))
    .slice(from)
    .reduce((total, cash) => total + cash, 0);

/** By year: what expanding then adds to the NPV, given each year's revenue per tonne. */
export const gainsByYear = (revenues, cost) =>
  revenues.map((_, year) => earnings(revenues, year) - cost / (1 + RATE) ** (year + 1));

/** The most that can be expected from the option, by backward induction over futures that share their past. */
export function optionValue(futures, cost, year = 0) {
  if (year === futures[0].length) return 0;
  const groups = new Map();
  for (const future of futures) groups.set(future[year], [...(groups.get(future[year]) ?? []), future]);
  const later = [...groups.values()].map((group) => group.length * optionValue(group, cost, year + 1));
  const now = mean(futures.map((future) => gainsByYear(future, cost)[year]));
  return Math.max(now, later.reduce((total, value) => total + value, 0) / futures.length);
}

/** Each gives every realization a grade level and a price path, and may say what the option is worth. */
const WORLDS = {
  /** The price steps up by a quarter or down by a fifth, `steps` times from year 2 on. Both sets hold every path. */
  price({ years, steps, cost }) {
    const tree = range(2 ** steps).map((path) => {
      let price = USUAL_PRICE;
      return range(years).map((year) => {
        if (year >= 1 && year <= steps) price *= Math.floor(path / 2 ** (year - 1)) % 2 ? 1.25 : 0.8;
        return price;
      });
    });
    return { training: tree.length, paths: [...tree, ...tree], option: () => optionValue(tree, cost) };
  },
  /** Each orebody has a level of its own, which the first year shows. */
  grade({ training, heldOut, cost, roll }) {
    const bell = () => mean(range(3).map(() => roll.between(-1, 1)));
    const levels = range(training + heldOut).map(() => 1 + 0.75 * bell());
    const option = (futures) =>
      Math.max(
        mean(futures.map((future) => gainsByYear(future, cost)[0])),
        mean(futures.map((future) => Math.max(0, ...gainsByYear(future, cost).slice(1)))),
      );
    return { training, levels, option };
  },
  /** Each year's price is drawn afresh, so nothing can be learnt. */
  placebo({ years, training, heldOut, roll }) {
    const paths = range(training + heldOut).map(() => range(years).map(() => roll.between(40, 160)));
    return { training, paths };
  },
};

/**
 * `revenues` are by realization and year, per tonne. `fixed` and `best` are mean held-out NPVs: of the best plan
 * without forks, and of the best policy.
 */
export function optionCase(
  kind,
  { cost, seed = 1, years = 12, blocksAYear = 100, steps = 6, training = 40, heldOut = 200, noise = 0.1 },
) {
  const roll = dice(`option/${kind}/${seed}`);
  const world = WORLDS[kind]({ years, steps, training, heldOut, cost, roll });
  const revenues = world.paths ?? world.levels.map((level) => range(years).map(() => USUAL_PRICE * level));
  const side = Math.ceil(Math.sqrt((2 * years + 1) * blocksAYear));
  const blocks = box(side, side, 1).map((place) => ({
    ...place,
    AU: world.levels?.map((level) => level + roll.between(-noise, noise)) ?? 1,
  }));
  const targets = [{ attribute: "tonnes", max: TONNES_A_YEAR, surplusCost: 1000 }];
  const spec = {
    name: `${kind} option`,
    periods: years,
    discountRate: RATE,
    realizations: { training: world.training, heldOut: revenues.length - world.training },
    prices: { goldPrice: world.paths ? { paths: world.paths } : USUAL_PRICE },
    mines: [
      {
        name: "quarry",
        deposit: { blockSize: [20, 20, 10], blocks },
        slope: { angle: 45 },
        tonnes: TONNES_A_YEAR / blocksAYear,
        grades: { gold: { column: "AU", unit: "g/t" } },
        materials: [{ name: "ore", clusters: 1 }],
        cost: `${COST_A_TONNE} * tonnes`,
        targets,
      },
    ],
    locations: [{ name: "plant", kind: "processor", accepts: ["ore"], revenue: "goldPrice * gold", targets }],
    investments: [
      {
        name: "second line",
        cost,
        life: 2 * years,
        adds: ["quarry", "plant"].map((location) => ({ location, limit: "tonnes", amount: TONNES_A_YEAR })),
        branching: true,
      },
    ],
  };
  const unseen = revenues.slice(world.training);
  const without = mean(unseen.map((future) => earnings(future, 0)));
  const byYear = range(years).map((year) => mean(unseen.map((future) => gainsByYear(future, cost)[year])));
  const fixed = without + Math.max(0, ...byYear);
  return { spec, revenues, fixed, best: world.option ? without + world.option(unseen) : fixed };
}
