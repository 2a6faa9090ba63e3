/** Random cases that use every part of the model, and random trees over their plans. */
import { box, dice, range } from "./dice.mjs";

const some = (roll, probability, ...items) => (roll.chance(probability) ? items : []);

function randomMine(roll, name, realizations, overPeriods) {
  const each = (draw) => range(realizations).map(draw);
  const [isWeighed, hasGold] = [roll.chance(0.5), name === "north" || roll.chance(0.5)];
  const blocks = box(roll.whole(3, 4), roll.whole(1, 3), roll.whole(2, 3))
    .filter(({ ix }) => ix === 0 || roll.chance(0.9))
    .map((place) => {
      const richness = roll.between(0.1, 1.4);
      return {
        ...place,
        CU: each(() => richness * roll.between(0.3, 1.7)),
        AU: each(() => roll.between(0, 0.8)),
        HARDNESS: each(() => roll.between(10, 18)),
        DENSITY: isWeighed ? roll.between(2.2, 2.9) : each(() => roll.between(2.2, 2.9)),
        ROCK: each(() => (roll.chance(0.2 * place.iz) ? "weathered" : "fresh")),
      };
    });
  return {
    name,
    deposit: { blockSize: [10, roll.pick([10, 12.5]), roll.pick([8, 10])], blocks },
    tonnes: "volume * DENSITY",
    grades: { cu: { column: "CU", unit: "%" }, ...(hasGold && { au: { column: "AU", unit: "g/t" } }) },
    additive: { hours: "tonnes * HARDNESS / 1400" },
    materialColumn: "ROCK",
    materials: [
      { name: "oxide", codes: ["weathered"], clusters: roll.whole(1, 2) },
      { name: "sulphide", when: "CU > 0.25", clusters: roll.whole(2, 4) },
      { name: "waste", clusters: 1 },
    ],
    ...(roll.chance(0.3) && { clusterOn: ["CU + 0.5 * AU", "HARDNESS"] }),
    slope: { angle: roll.pick([35, 45, 55]), benches: roll.whole(1, 3) },
    ...(roll.chance(0.6) && { width: { metres: roll.pick([20, 30, 40]), penalty: roll.between(50, 900) } }),
    attributes: { minedGrade: "100 * cu / tonnes" },
    cost: roll.pick(["tonnes * haulage", "tonnes * haulage + 900 * years", "2 * tonnes + 30 * hours"]),
    targets: [
      { attribute: "tonnes", max: overPeriods(6000, 12000), surplusCost: roll.between(5, 40) },
      ...some(roll, 0.15, { attribute: "minedGrade", min: 0.5, shortageCost: 9000 }),
    ],
  };
}

function randomLocations(roll, millLimit, overPeriods) {
  const scale = millLimit === "hours" ? 0.01 : 1;
  const [hasSmelter, hasShed, leachIsLinear] = [roll.chance(0.5), roll.chance(0.5), roll.chance(0.5)];
  const mill = {
    name: "mill",
    kind: "processor",
    accepts: ["sulphide", "oxide"],
    // Listed before what it needs, so that the order has to be worked out.
    attributes: { metal: "cu * recovery", recovery: "flotation(headGrade)", headGrade: "100 * cu / tonnes" },
    revenue: hasSmelter ? "au * 0.6 * gold" : "metal * copper + au * 0.6 * gold",
    cost: roll.pick(["9 * tonnes", "5 * tonnes + 400 * hours", "if(headGrade > 1, 8, 10) * tonnes"]),
    targets: [
      {
        attribute: millLimit,
        min: overPeriods(1000 * scale, 3000 * scale),
        max: overPeriods(4000 * scale, 8000 * scale),
        shortageCost: roll.between(1, 8) / scale,
        surplusCost: roll.between(10, 70) / scale,
      },
      ...some(roll, 0.5, { attribute: "headGrade", min: 0.7, max: 1.1, shortageCost: 2e4, surplusCost: 1e4 }),
      ...some(roll, 0.3, { attribute: "metal", max: 45, surplusCost: 2000 }),
    ],
    ...(hasSmelter && {
      sendsTo: [hasShed ? "shed" : "smelter", "port"],
      output: { tonnes: "4 * metal", cu: "metal", au: 0, hours: 0 },
    }),
  };
  const leach = {
    name: "leach",
    kind: "processor",
    accepts: ["sulphide", "oxide"],
    attributes: { recovery: leachIsLinear ? 0.45 : "min(0.6, 0.5 * sqrt(100 * max(0, cu / tonnes)))" },
    revenue: "cu * recovery * copper",
    cost: "4 * tonnes",
    targets: some(roll, 0.4, { attribute: "tonnes", max: 6000, surplusCost: 25 }),
  };
  const pile = (name, sendsTo) => ({
    name,
    kind: "stockpile",
    accepts: ["sulphide"],
    sendsTo,
    attributes: { stockGrade: "100 * cu / tonnes" },
    cost: "0.6 * reclaimed + 0.2 * received + 0.1 * tonnes * years",
    targets: [
      ...some(roll, 0.7, { attribute: "tonnes", max: 5000, surplusCost: 6 }),
      ...some(roll, 0.3, { attribute: "reclaimed", max: 2000, surplusCost: 3 }),
      ...some(roll, 0.3, { attribute: "stockGrade", min: 0.8, shortageCost: 5000 }),
    ],
  });
  const downstream = [
    {
      name: "smelter",
      kind: "processor",
      revenue: "cu * copper",
      cost: "60 * tonnes",
      targets: [{ attribute: "tonnes", max: 90, surplusCost: 1500 }],
    },
    { name: "port", kind: "processor", revenue: "0.85 * cu * copper" },
    ...(hasShed ? [{ name: "shed", kind: "stockpile", sendsTo: ["smelter"], cost: "3 * received" }] : []),
  ];
  return [
    ...(hasSmelter ? downstream : []),
    mill,
    leach,
    ...some(roll, 0.8, pile("pile", roll.pick([["mill"], ["mill"], ["mill", "leach"]]))),
    ...some(roll, 0.25, pile("second pile", ["mill"])),
    { name: "dump", kind: "dump", accepts: ["waste", "sulphide", "oxide"], cost: "0.3 * tonnes" },
  ];
}

/** A small case with three branching investments, "crusher", "pad" and "conveyor", and a fleet of "truck". */
export function randomCase(seed, training = undefined) {
  const roll = dice(`case/${seed}`);
  const realizations = { training: training ?? roll.whole(4, 6), heldOut: 2 };
  const count = realizations.training + realizations.heldOut;
  const lengths = range(roll.whole(3, 5)).map(() => roll.pick([1, 1, 1 / 3, 0.5, 2]));
  const path = (low, high) => lengths.map(() => roll.between(low, high));
  const overPeriods = (low, high) => (roll.chance(0.5) ? path(low, high) : roll.between(low, high));
  const millLimit = roll.pick(["tonnes", "tonnes", "hours"]);
  const mines = ["north", ...some(roll, 0.4, "south")].map((name) =>
    randomMine(roll, name, count, overPeriods),
  );
  const big = (name, location, limit, amount) => ({
    name,
    cost: roll.between(5e3, 6e4),
    life: roll.pick([2, 20]),
    leadTime: roll.pick([0, 0.5, 1]),
    adds: [{ location, limit, amount }],
    branching: true,
  });
  return {
    name: `random ${seed}`,
    periods: roll.chance(0.6) ? lengths : lengths.length,
    discountRate: roll.pick([0, 0.08, 0.15]),
    ...(roll.chance(0.7) && { riskDiscountRate: roll.between(0, 0.2) }),
    realizations,
    constants: { haulage: 2.1 },
    prices: {
      copper: roll.chance(0.4)
        ? { paths: range(count).map(() => path(4000, 8000)) }
        : overPeriods(4000, 8000),
      gold: 35,
    },
    curves: {
      flotation: [
        [0.2, 0.4],
        [0.6, 0.75],
        [1.2, 0.9],
      ],
    },
    mines,
    locations: randomLocations(roll, millLimit, overPeriods),
    modes: [
      {
        name: "coarse grind",
        location: "mill",
        effects: [
          { limit: millLimit, factor: 0.15 },
          { attribute: "recovery", factor: -0.04 },
        ],
      },
      ...some(roll, 0.6, {
        name: "fine grind",
        location: "mill",
        effects: [
          { attribute: "recovery", factor: 0.05 },
          { attribute: "cost", factor: 0.2 },
        ],
      }),
      ...some(roll, 0.7, {
        name: "light blast",
        location: "north",
        effects: [
          { attribute: "cost", factor: -0.08 },
          { location: "mill", limit: millLimit, factor: -0.05 },
          { location: "mill", attribute: "recovery", factor: -0.01 },
        ],
      }),
    ],
    investments: [
      {
        name: "truck",
        cost: roll.between(2e3, 2e4),
        life: roll.pick([1, 1.5, 3]),
        leadTime: roll.pick([0, 0.25, 1]),
        periodicity: roll.pick([0, 1, 2]),
        minUnits: roll.whole(1, 2),
        maxUnits: roll.whole(2, 4),
        adds: mines.map(({ name }) => ({ location: name, limit: "tonnes", amount: 2500 })),
        ...(roll.chance(0.6) && { initial: { units: 2, life: roll.pick([0.5, 1, 2]) } }),
        ...(roll.chance(0.5) && { baseUnits: 3 }),
      },
      big("crusher", "mill", millLimit, millLimit === "hours" ? 25 : 2500),
      big("pad", "mill", millLimit, millLimit === "hours" ? 10 : 1000),
      big("conveyor", "north", "tonnes", 4000),
    ],
    branching: { minScenarios: 1, threshold: 0.2 },
  };
}

/**
 * Splits a plan without forks. A shape is null for a leaf, or [investment, period, investing shape, other shape].
 * The branches start out alike, but for the purchase.
 */
export function withForks(plan, shape) {
  const investments = (at) => (at ? [at[0], ...investments(at[2]), ...investments(at[3])] : []);
  const flat = structuredClone(plan.root.periods);
  for (const entry of flat) for (const name of investments(shape)) delete entry.purchases[name];
  const grow = (at, realizations, periods, first) => {
    const node = { realizations, probability: realizations.length / plan.root.realizations.length };
    if (!at) return { ...node, periods: structuredClone(periods.slice(first - 1)), children: [] };
    const [investment, period, ...sides] = at;
    const buying = structuredClone(periods);
    buying[period - 1].purchases[investment] = 1;
    const rule = {
      quantity: null,
      threshold: 0,
      investIf: "never",
      sentence: "",
      agreement: 0.5,
      chance: 0.5,
      betterThanChance: false,
    };
    return {
      ...node,
      periods: structuredClone(periods.slice(first - 1, period - 1)),
      fork: { investment, period, rule },
      children: sides.map((side, index) =>
        grow(
          side,
          realizations.filter((_, position) => position % 2 === index),
          index === 0 ? buying : periods,
          period,
        ),
      ),
    };
  };
  return { ...plan, root: grow(shape, plan.root.realizations, flat, 1) };
}
