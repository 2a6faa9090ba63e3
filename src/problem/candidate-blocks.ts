import type { Case, Scenario } from "../complex/case";
import { TONNES } from "../complex/complex";
import type { Adjacency } from "../deposit/adjacency";
import { maximumClosure } from "../pit/closure";
import { type PitFinder, pitFinder } from "../pit/pit-finder";
import { blankDecisions, type Decisions } from "../plan/decisions";
import { CASH, type Effect, Margins } from "./margins";
import { type Reference, referenceOf } from "./operating-point";
import { clustersOf, type Problem, problemOf } from "./problem";
import { addTo, dot, type Geology } from "./rock";

/** A deposit this small is searched whole: blending or the mining width may want a block that no pit does. */
const SEARCHED_WHOLE = 2000;
/** The shells of the expected pit are the pits at these shares of the ore's worth; larger ones lie outside it. */
const REVENUE_FACTORS = [0.1, 0.15, 0.2, 0.3, 0.4, 0.5, 0.65, 0.8, 1, 1.15, 1.3, 1.6, 2];

/** Decisions that mine nothing yet, with the reference's streams. */
export function idleDecisions(
  { clusters, complex, scenarios }: Geology,
  reference: Reference,
  baseCase: boolean,
): Decisions {
  const decisions = blankDecisions(complex, scenarios[0].cluster.length, clusters.length, baseCase);
  for (const period of complex.periods.keys()) {
    decisions.destination.set(
      clusters.map(({ destinations }) => destinations[0]),
      period * clusters.length,
    );
    decisions.flow.set(
      reference.flow.map((flow) => (Number.isFinite(flow) ? flow : 0)),
      period * complex.links.length,
    );
  }
  return decisions;
}

export const referenceMargins = (geology: Geology, reference: Reference, decisions: Decisions): Margins =>
  new Margins(
    geology,
    decisions,
    geology.complex.periods.map(() => reference.slots),
  );

/** What each block earns in a scenario at its best destination, given each site's worth per unit of each primary attribute. */
export function blockWorth(
  { clusters }: Geology,
  { amounts, cluster }: Scenario,
  perUnit: number[][],
): Float64Array {
  const worth = new Float64Array(cluster.length);
  const rock = new Float64Array(amounts.length);
  for (let block = 0; block < worth.length; block++) {
    for (let primary = 0; primary < rock.length; primary++) rock[primary] = amounts[primary][block];
    const { mine, destinations } = clusters[cluster[block]];
    let best = Number.NEGATIVE_INFINITY;
    for (const site of destinations) best = Math.max(best, dot(perUnit[site], rock));
    worth[block] = best + dot(perUnit[mine], rock);
  }
  return worth;
}

/** By site and primary attribute, the worth of one unit in a period. A stockpile counts as its processor. */
export const worthPerUnit = (
  margins: Margins,
  period: number,
  worthOf = (effect: Effect): number => effect[CASH],
): number[][] =>
  margins.gradients[period].map((_, site) => margins.gradients[period][margins.treatedAt(site)].map(worthOf));

/** The most that each block could earn: at the best prices, under the best modes, and making up every shortage. */
function hopefulWorth(geology: Geology, scenario: Scenario, reference: Reference): Float64Array {
  const { complex } = geology;
  const alone = { ...geology, scenarios: [scenario] };
  const margins = referenceMargins(alone, reference, idleDecisions(alone, reference, false));
  const penaltyWeight = Math.max(
    ...complex.periods.map(({ discount, riskDiscount }) => riskDiscount / discount),
  );
  const weights = [
    1,
    ...margins.limits.map(({ target, sign, cost }) =>
      sign < 0 && !complex.targets[target].isRatio ? -cost * penaltyWeight : 0,
    ),
  ];
  const modeShare = Math.min(
    0.5,
    complex.modes
      .flatMap((mode) => mode.attributeEffects)
      .reduce((sum, { factor }) => sum + Math.abs(factor), 0),
  );
  const tables = complex.periods.map((_, period) =>
    worthPerUnit(margins, period, (effect) => dot(weights, effect)),
  );
  const perUnit = tables[0].map((row, site) =>
    row.map((_, primary) => {
      const most = Math.max(...tables.map((table) => table[site][primary]));
      return most + (site < complex.mineCount ? modeShare * Math.abs(most) : 0);
    }),
  );
  return blockWorth(geology, scenario, perUnit);
}

/** Finds the ultimate pit of each mine, and joins them. */
export function pitFinderOf(source: Case): PitFinder {
  const finders = source.mines.map(({ model }, mine) => pitFinder(model, source.spec.mines[mine].slope));
  return (worth) => {
    const pit = { value: 0, inside: new Uint8Array(worth.length) };
    source.mines.forEach(({ firstBlock, model }, mine) => {
      const own = finders[mine](worth.subarray(firstBlock, firstBlock + model.blockCount));
      pit.value += own.value;
      pit.inside.set(own.inside, firstBlock);
    });
    return pit;
  };
}

/** For each block, how many of the nested pits leave it out. */
function shellsOf(predecessors: Adjacency, worth: Float64Array, tonnes: Float64Array): Uint8Array {
  // Every block costs at least as much to move as the poorest; what it earns above that is scaled.
  const stripping = worth.reduce(
    (least, value, block) => (tonnes[block] > 0 ? Math.min(least, value / tonnes[block]) : least),
    0,
  );
  const shell = new Uint8Array(worth.length);
  for (const factor of REVENUE_FACTORS) {
    const scaled = worth.map((value, block) => factor * value + (1 - factor) * stripping * tonnes[block]);
    for (const [block, inside] of maximumClosure(scaled, predecessors).inside.entries())
      shell[block] += 1 - inside;
  }
  return shell;
}

export const geologyOf = (source: Case): Geology => ({
  complex: source.complex,
  clusters: clustersOf(source),
  scenarios: source.training.map((realization) => source.scenario(realization)),
});

/**
 * The problem on the blocks that lie in the ultimate pit of some training realization, or in that of their
 * expected values, or in `keep`. `extra` scenarios follow the training ones.
 */
export function problemWithinPits(
  source: Case,
  extra: Scenario[] = [],
  keep?: (block: number) => boolean,
): Problem {
  const geology = geologyOf(source);
  const reference = referenceOf(geology);
  const expected = new Float64Array(source.blockCount);
  const kept = new Uint8Array(source.blockCount).map((_, block) =>
    Number(source.blockCount <= SEARCHED_WHOLE || keep?.(block)),
  );
  const findPit = pitFinderOf(source);
  const include = (worth: Float64Array): void => {
    const { inside } = findPit(worth);
    for (let block = 0; block < kept.length; block++) kept[block] |= inside[block];
  };
  for (const scenario of geology.scenarios) {
    const worth = hopefulWorth(geology, scenario, reference);
    addTo(expected, worth, 1 / geology.scenarios.length);
    include(worth);
  }
  include(expected);
  const blocks = Int32Array.from(kept.keys()).filter((block) => kept[block]);
  const problem = problemOf(source, [...geology.scenarios, ...extra], blocks);
  const worth = Float64Array.from(blocks, (block) => expected[block]);
  return {
    ...problem,
    reference,
    worth,
    shell: shellsOf(problem.predecessors, worth, problem.scenarios[0].amounts[TONNES]),
    expectedShells: REVENUE_FACTORS.indexOf(1) + 1,
  };
}
