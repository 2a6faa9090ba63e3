import { loadCase } from "../../dist/index.js";
import { solutionOf } from "../../dist/studies/solution.js";

/** Read as a tag, an entity, a template and maths by Plotly, and as the end of a script by a browser. */
export const ODD = "<b>&amp;%{x}$1$</script>";
export const [NORTH, MILL, MODE, CRUSHER] = ["north", "mill", "fast", "crusher"].map(
  (name) => `${name} ${ODD}`,
);

/** Blocks of 100 t on one bench. In realization r, block i has a grade of r * (i + 1) / 10 %, so r * (i + 1) / 10 t of copper. */
const mine = (name, count, realizations) => ({
  name,
  deposit: {
    blockSize: [10, 10, 5],
    blocks: Array.from({ length: count }, (_, i) => ({
      ix: i % 3,
      iy: Math.floor(i / 3),
      iz: 0,
      CU: Array.from({ length: realizations }, (_, r) => ((r + 1) * (i + 1)) / 10),
    })),
  },
  tonnes: 100,
  grades: { copper: { column: "CU", unit: "%" } },
  materials: [{ name: `ore ${ODD}`, clusters: 2 }],
  slope: { angle: 45 },
  cost: "tonnes",
  width: { metres: 20, penalty: 0 },
  targets: [{ attribute: "tonnes", max: 400, surplusCost: 9 }],
});

/** Two mines, unequal periods, small money and awkward names. */
export const oddSpec = (training = 5, heldOut = 2) => ({
  name: `case ${ODD}`,
  description: ODD,
  currency: "$",
  periods: [0.5, 0.5, 1, 2],
  discountRate: 0,
  realizations: { training, heldOut },
  prices: {
    price: {
      paths: Array.from({ length: training + heldOut }, (_, r) => [1000, 1000, 1000, 1000 + 100 * r]),
    },
  },
  curves: {
    yieldCurve: [
      [0, 0.5],
      [2, 0.9],
    ],
  },
  mines: [mine(NORTH, 6, training + heldOut), mine("2024", 3, training + heldOut)],
  locations: [
    { name: "pile", kind: "stockpile", accepts: [`ore ${ODD}`], sendsTo: [MILL] },
    {
      name: MILL,
      kind: "processor",
      accepts: [`ore ${ODD}`],
      sendsTo: ["smelter"],
      attributes: { headGrade: "100 * copper / tonnes", recovery: "yieldCurve(headGrade)" },
      output: { tonnes: "tonnes / 10" },
      cost: "2 * tonnes",
      targets: [{ attribute: "tonnes", max: 200, surplusCost: 100 }],
    },
    { name: "smelter", kind: "processor", revenue: "price * copper" },
    { name: "dump", kind: "dump", accepts: [`ore ${ODD}`] },
  ],
  modes: [
    {
      name: MODE,
      location: MILL,
      effects: [
        { limit: "tonnes", factor: 0.1 },
        { attribute: "recovery", factor: -0.2 },
      ],
    },
  ],
  investments: [CRUSHER, "kiln"].map((name) => ({
    name,
    cost: 50,
    life: 10,
    adds: [{ location: MILL, limit: "tonnes", amount: 100 }],
    branching: true,
  })),
  published: {
    source: ODD,
    twoStage: { p10: 100, p50: 200, p90: 300 },
    dynamic: { p10: 400, p50: 500, p90: 600 },
    probability: 0.4,
  },
});

const period = (number, cells, more = {}) => ({
  period: number,
  blocks: { [NORTH]: cells, 2024: [] },
  destinations: [MILL, MILL, "dump", "dump"],
  reclaim: [{ from: "pile", to: MILL, level: 0 }],
  streams: [{ from: MILL, to: "smelter", share: 1 }],
  modes: [],
  purchases: {},
  ...more,
});

const node = (realizations, periods, fork, children = []) => ({
  realizations,
  probability: realizations.length / 5,
  periods,
  fork,
  children,
});

const fork = (investment, number, threshold) => ({
  investment,
  period: number,
  rule: {
    quantity: { kind: "total", location: NORTH, attribute: "copper", through: 2 },
    threshold,
    investIf: "above",
    sentence: `Buy ${investment} if the copper exceeds ${threshold} t.`,
    agreement: 0.8,
    chance: 0.6,
    betterThanChance: false,
  },
});

/** A plan written by hand, which forks twice. Realizations 2, 4 and 5 buy the crusher, and 5 the kiln too. */
export async function handSolution() {
  const source = await loadCase(oddSpec());
  const root = node(
    [1, 2, 3, 4, 5],
    [period(1, [0]), period(2, [1], { modes: [MODE] })],
    fork(CRUSHER, 3, 1),
    [
      node([2, 4, 5], [period(3, [2, 3], { purchases: { [CRUSHER]: 1 } })], fork("kiln", 4, 1.4), [
        node([5], [period(4, [4, 5], { purchases: { kiln: 1 } })]),
        node([2, 4], [period(4, [4])]),
      ]),
      node([1, 3], [period(3, [2]), period(4, [])]),
    ],
  );
  const plan = {
    formatVersion: 1,
    caseName: source.spec.name,
    method: "dynamic",
    baseCase: false,
    settings: { seed: 1, effort: "quick", start: "greedy", branching: source.spec.branching },
    fingerprint: source.fingerprint,
    grids: Object.fromEntries(source.mines.map(({ name, model }) => [name, model.grid])),
    clusters: source.clusters,
    root,
  };
  const step = (moves, objective, temperature) => ({
    moves,
    objective,
    best: objective,
    byMove: [{ name: `move ${ODD}`, temperature, probability: 1 }],
  });
  const search = { evaluated: 200, seconds: 1, steps: [step(100, 10, 5), step(200, 20, 0)] };
  const votes = [null, 2, 4, 3, 3].map((when, index) => ({ realization: index + 1, period: when }));
  const round = {
    branch: "all",
    investment: CRUSHER,
    frontier: 2,
    votes,
    window: [3, 3],
    share: 0.6,
    verdict: "fork",
    period: 3,
  };
  return { ...solutionOf(source, plan, { search, interrupted: false, bound: 9000 }), rounds: [round] };
}

/** Every chart of one comparison, with `solution` as the plan that is shown in detail. */
export function everyChart(library, comparison, solution = comparison.dynamic) {
  const source = solution.training.case;
  const point = (value) => ({
    parameter: "cost",
    value,
    investment: CRUSHER,
    voteShare: 0.5,
    probability: 0.6,
    solution,
  });
  const weighted = (weight) => {
    const values = { meanNpv: solution.npv.mean * (1 - weight / 10), worstNpv: solution.npv.p10 };
    return { weight, plan: { ...solution.plan }, training: values, heldOut: values, outlook: null };
  };
  const ground = (rank) => ({
    mine: source.spec.mines[0].name,
    ground: `${ODD} ${rank}`,
    objective: { mean: Math.abs(solution.npv.mean) / (1 + rank) },
    blocks: Int32Array.of(rank),
  });
  const replanned = {
    ...solution,
    carryOn: solution,
    gainOverCarryOn: { training: { mean: 0, low: 0, high: 0 } },
    changes: ["promised", "better plan"].map((step) => ({ step, npv: solution.npv.mean })),
  };
  const field = `locations.${ODD}.cost`;
  const studied = {
    case: source,
    kind: "line",
    isPlannedAgain: false,
    fields: [{ field, isFactor: false, base: 1, tiedTo: null }],
    points: [1, 2].map((value) => ({ settings: { [field]: value }, meanNpv: solution.npv.mean / value })),
    noise: null,
  };
  const ofCase = ["Flowsheet", "ModeEffects", "Curve", "Prices", "Blocks", "GradeTonnage", "Clusters"];
  const special = {
    Changes: replanned,
    MovedBlocks: replanned,
    Study: studied,
    Ladder: comparison,
    PitByPit: library.nestedPits(source),
    Npv: [solution],
    Waterfall: { [ODD]: solution, again: solution },
    CumulativeNpv: { [ODD]: solution },
    Sweep: [point(10), point(20)],
    Frontier: { case: source, tail: 0.5, points: [0, 1].map(weighted) },
    WhereToDrill: { case: source, grounds: [0, 1].map(ground) },
  };
  return Object.keys(library)
    .filter((name) => name.startsWith("plot"))
    .map((name) => [
      name,
      (options) =>
        library[name](
          special[name.slice(4)] ?? (ofCase.includes(name.slice(4)) ? source : solution),
          options,
        ),
    ]);
}
