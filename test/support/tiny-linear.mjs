/** Tiny linear cases, and their exact optimum from a mixed-integer program written from the paper's equations. */
import loadHighs from "highs";
import { box, dice, mean, range, sum } from "./dice.mjs";
import { rockOf, shareOf, slopePairs, timeline } from "./naive.mjs";
import { PLAIN_BRANCHING } from "./plain-branching.mjs";

const PRICE = 6000;

/**
 * A section of seven blocks on two benches, or of nine or ten on three, which is much harder.
 * `money` holds the coefficients that the case's formulas are written from.
 */
export function tinyLinearCase(seed, benches) {
  const roll = dice(`linear/${seed}`);
  const realizations = roll.whole(2, 3);
  const inSection = ({ ix, iz }) =>
    benches === 2 ? ix <= 2 + iz : Math.abs(ix - 2) <= iz + (iz === 0 && roll.chance(0.5) ? 1 : 0);
  const blocks = box(5, 1, benches)
    .filter(inSection)
    .map((place) => {
      const richness = roll.between(0.1, 1) * (1.5 - 0.35 * place.iz);
      const CU = range(realizations).map(() => richness * roll.between(0.5, 1.5));
      return { ...place, CU, MASS: roll.whole(8, 12) * 100 };
    });
  const money = {
    pit: { recovery: 0, cost: roll.between(2, 6) },
    mill: { recovery: roll.between(0.8, 0.9), cost: roll.between(9, 16) },
    leach: { recovery: roll.between(0.3, 0.5), cost: roll.between(4, 9) },
    dump: { recovery: 0, cost: 0.5 },
  };
  const site = (name, targets = []) => ({
    name,
    revenue: `${money[name].recovery * PRICE} * cu`,
    cost: `${money[name].cost} * tonnes`,
    targets,
  });
  // Half of the cases have modes that only move limits. For those the solver reports a bound.
  const scalesMoney = seed % 2 === 0;
  const spec = {
    name: `tiny linear ${seed}`,
    periods: roll.pick([3, 3, [1, 0.5, 1.5]]),
    discountRate: roll.between(0.08, 0.25),
    riskDiscountRate: roll.between(0.05, 0.2),
    realizations: { training: realizations },
    mines: [
      {
        ...site("pit", [
          { attribute: "tonnes", max: roll.between(1500, 3000), surplusCost: roll.between(15, 60) },
        ]),
        deposit: { blockSize: [10, 10, 10], blocks },
        tonnes: "MASS",
        grades: { cu: { column: "CU", unit: "%" } },
        materials: [{ name: "rock", clusters: 3 }],
        slope: { angle: 45 },
        ...(roll.chance(0.4) && { width: { metres: 30, penalty: roll.between(200, 1500) } }),
      },
    ],
    locations: [
      {
        ...site("mill", [
          {
            attribute: "tonnes",
            max: roll.between(1000, 2200),
            surplusCost: roll.between(30, 80),
            ...(roll.chance(0.5) && { min: roll.between(400, 1000), shortageCost: roll.between(1, 6) }),
          },
        ]),
        kind: "processor",
        accepts: ["rock"],
      },
      { ...site("leach"), kind: "processor", accepts: ["rock"] },
      { ...site("dump"), kind: "dump", accepts: ["rock"] },
    ],
    modes: [
      {
        name: "coarse grind",
        location: "mill",
        effects: [
          { limit: "tonnes", factor: roll.between(0.1, 0.4) },
          scalesMoney
            ? { attribute: "revenue", factor: -roll.between(0.01, 0.08) }
            : { location: "pit", limit: "tonnes", factor: -roll.between(0.05, 0.2) },
        ],
      },
      {
        name: "light blast",
        location: "pit",
        effects: [
          { location: "mill", limit: "tonnes", factor: -roll.between(0.03, 0.2) },
          scalesMoney
            ? { attribute: "cost", factor: -roll.between(0.05, 0.2) }
            : { limit: "tonnes", factor: roll.between(0.1, 0.4) },
        ],
      },
    ],
    investments: [
      {
        name: "truck",
        cost: roll.between(1500, 9000),
        life: roll.whole(1, 2),
        leadTime: roll.whole(0, 1),
        periodicity: roll.whole(0, 2),
        minUnits: roll.whole(1, 2),
        maxUnits: 3,
        adds: [{ location: "pit", limit: "tonnes", amount: roll.between(500, 1200) }],
        initial: { units: roll.whole(0, 1), life: 1 },
      },
      {
        name: "crusher",
        cost: roll.between(4000, 30000),
        life: 10,
        leadTime: roll.whole(0, 1),
        adds: [{ location: "mill", limit: "tonnes", amount: roll.between(800, 1600) }],
        branching: true,
      },
    ],
  };
  return { spec, money };
}

/** A linear expression is a list of [coefficient, variable]. The variable "one" is fixed at 1. */
const times = (factor, terms) => terms.map(([coefficient, name]) => [factor * coefficient, name]);
const just = (...names) => names.map((name) => [1, name]);

class Program {
  objective = [];
  rows = [];
  bounds = ["one = 1"];
  integers = [];
  count = 0;

  variable() {
    return `v${this.count++}`;
  }

  integer(most = 1) {
    const name = this.variable();
    this.integers.push(name);
    this.bounds.push(`0 <= ${name} <= ${most}`);
    return name;
  }

  atMost(left, right) {
    this.rows.push(`${Program.text([...left, ...times(-1, right)])} <= 0`);
  }

  earn(factor, terms) {
    this.objective.push(...times(factor, terms));
  }

  /** Pays `cost` for each unit by which `left` exceeds `right`. */
  penalise(cost, left, right) {
    const excess = just(this.variable());
    this.atMost(left, [...right, ...excess]);
    this.earn(-cost, excess);
  }

  /** A variable equal to `amount`, which lies from 0 to `most`, if the switch is on, and else to 0. */
  product(amount, most, active) {
    const result = just(this.variable());
    this.atMost(result, amount);
    this.atMost(result, [[most, active]]);
    this.atMost(amount, [...result, [most, "one"], [-most, active]]);
    return result;
  }

  static text(terms) {
    const merged = new Map();
    for (const [coefficient, name] of terms) merged.set(name, (merged.get(name) ?? 0) + coefficient);
    return [...merged]
      .map(([name, value]) => `${value < 0 ? "-" : "+"} ${Math.abs(value)} ${name}`)
      .join(" ");
  }

  toString() {
    const sections = ["Maximize", Program.text(this.objective), "Subject To", ...this.rows];
    return [...sections, "Bounds", ...this.bounds, "General", ...this.integers, "End"].join("\n");
  }
}

/** Eq. 4 and 7. Returns `mined[block][period]`. */
function addSchedule(program, mine, periods) {
  const { blocks } = mine.deposit;
  const mined = blocks.map(() => periods.map(() => program.integer()));
  const by = (block, period) => just(...mined[block].slice(0, period + 1));
  for (const row of mined) program.atMost(just(...row), just("one"));
  for (const [t, { risk }] of periods.entries()) {
    for (const [low, high] of slopePairs(mine)) program.atMost(by(low, t), by(high, t));
    for (const [i, a] of blocks.entries())
      for (const [j, b] of blocks.entries())
        if (mine.width && a.iz === b.iz && Math.abs(a.ix - b.ix) === 1)
          program.penalise(risk * mine.width.penalty, just(mined[i][t]), by(j, t));
  }
  return mined;
}

/** Eq. 22 to 24. Returns the units at work in each period. */
function addPurchases(program, investment, periods) {
  const { cost, life, leadTime, periodicity = 0, minUnits = 1, maxUnits = 1, initial } = investment;
  const [buys, units] = [1, maxUnits].map((most) => periods.map(() => program.integer(most)));
  for (const [t, { start, discount }] of periods.entries()) {
    program.atMost([[minUnits, buys[t]]], just(units[t]));
    program.atMost(just(units[t]), [[maxUnits, buys[t]]]);
    program.earn(-discount * cost, just(units[t]));
    for (const earlier of range(t))
      if (investment.branching || start - periods[earlier].start < periodicity)
        program.atMost(just(buys[earlier], buys[t]), just("one"));
  }
  return periods.map((period) => [
    [initial ? initial.units * shareOf(period, 0, initial.life) : 0, "one"],
    ...periods.map(({ start }, t) => [shareOf(period, start + leadTime, life), units[t]]),
  ]);
}

/** Eq. 5 and 6. Returns `share(block, cluster, location)`: 1 if the block is mined and the cluster goes there. */
function addDestinations(program, minedNow, rocks, locations) {
  const chosen = new Map();
  const shares = minedNow.map((mined, block) => {
    const byCluster = new Map();
    for (const cluster of new Set(rocks.map((realization) => realization[block].cluster))) {
      if (!chosen.has(cluster)) {
        chosen.set(
          cluster,
          locations.map(() => program.integer()),
        );
        program.atMost(just(...chosen.get(cluster)), just("one"));
      }
      const sent = locations.map(() => program.variable());
      program.atMost(just(...sent), just(mined));
      program.atMost(just(mined), just(...sent));
      for (const j of locations.keys()) program.atMost(just(sent[j]), just(chosen.get(cluster)[j]));
      byCluster.set(cluster, sent);
    }
    return byCluster;
  });
  return (block, cluster, location) => shares[block].get(cluster)[location];
}

let highs;

/** The highest objective of any plan without forks. The clusters are given, as they are in the paper's model. */
export async function linearOptimum({ spec, money }, clusters) {
  const [program, periods, [mine]] = [new Program(), timeline(spec), spec.mines];
  const rocks = range(spec.realizations.training).map((index) =>
    mine.deposit.blocks.map((block) => rockOf(spec, clusters, mine, block, index + 1)),
  );
  const mined = addSchedule(program, mine, periods);
  const atWork = spec.investments.map((investment) => addPurchases(program, investment, periods));

  for (const [t, { years, discount, risk }] of periods.entries()) {
    const share = addDestinations(
      program,
      mined.map((row) => row[t]),
      rocks,
      spec.locations,
    );
    // Each mode is at a location of its own, so any of them may be active together.
    const effects = spec.modes.flatMap(({ location, effects }) => {
      const active = program.integer();
      return effects.map((effect) => ({ location, ...effect, active }));
    });
    for (const [index, { name, targets }] of [mine, ...spec.locations].entries()) {
      const feed = (realization, primary) =>
        realization.map(({ rock, cluster }, b) => [
          rock[primary],
          index === 0 ? mined[b][t] : share(b, cluster, index - 1),
        ]);
      const own = effects.filter(({ location }) => location === name);
      for (const [attribute, primary, price] of [
        ["revenue", "cu", money[name].recovery * PRICE],
        ["cost", "tonnes", -money[name].cost],
      ]) {
        const amount = times(
          1 / rocks.length,
          rocks.flatMap((realization) => feed(realization, primary)),
        );
        const most = mean(rocks.map((realization) => sum(realization.map(({ rock }) => rock[primary]))));
        program.earn(discount * price, amount);
        for (const { factor, active } of own.filter((effect) => effect.attribute === attribute))
          program.earn(discount * price * factor, program.product(amount, most, active));
      }
      // Eq. 10 and 11.
      const limit = (base) =>
        times(years, [
          [base, "one"],
          ...own.filter((effect) => effect.limit).map(({ factor, active }) => [base * factor, active]),
          ...spec.investments.flatMap(({ adds: [add] }, k) =>
            add.location === name ? times(add.amount, atWork[k][t]) : [],
          ),
        ]);
      for (const { min, max, shortageCost, surplusCost } of targets)
        for (const tonnes of rocks.map((realization) => feed(realization, "tonnes"))) {
          program.penalise((risk * surplusCost) / rocks.length, tonnes, limit(max));
          if (min) program.penalise((risk * shortageCost) / rocks.length, limit(min), tonnes);
        }
    }
  }
  highs ??= await loadHighs();
  const result = highs.solve(String(program), PLAIN_BRANCHING);
  if (result.Status !== "Optimal") throw new Error(`HiGHS says: ${result.Status}`);
  return result.ObjectiveValue;
}
