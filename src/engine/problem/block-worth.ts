/** What each block is worth before there is a plan, for finding pits. */

import { dot } from "../../core/math/lists";
import { blankDecisions, type Decisions } from "../../core/model/decisions";
import type { Geology, Scenario } from "../../core/model/problem";
import { CASH, type Effect, Margins } from "./margins";
import type { Reference } from "./reference";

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

export const referenceMargins = (
  geology: Geology,
  reference: Reference,
  decisions = idleDecisions(geology, reference, false),
): Margins =>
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
  const width = amounts.length;
  // By cluster: each destination's worth per unit, plus that of mining it.
  const ratesByCluster = clusters.map(({ mine, destinations }) =>
    Float64Array.from(
      destinations.flatMap((site) => amounts.map((_, at) => perUnit[site][at] + perUnit[mine][at])),
    ),
  );
  const blockAmounts = new Float64Array(width);
  for (let block = 0; block < worth.length; block++) {
    for (let primary = 0; primary < width; primary++) blockAmounts[primary] = amounts[primary][block];
    const rates = ratesByCluster[cluster[block]];
    let best = Number.NEGATIVE_INFINITY;
    for (let at = 0; at < rates.length; ) {
      let value = 0;
      for (let primary = 0; primary < width; primary++) value += rates[at++] * blockAmounts[primary];
      if (value > best) best = value;
    }
    worth[block] = best;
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

/** Modes are taken to improve a mine's worth per unit by at most this share, however many effects they have. */
const MOST_MODE_SHARE = 0.5;

/** The most that each block could earn: at the best prices, under the best modes, and making up any shortage. */
export function optimisticWorth(
  geology: Geology,
  scenario: Scenario,
  reference: Reference,
  countsShortages: boolean,
): Float64Array {
  const { complex } = geology;
  const alone = { ...geology, scenarios: [scenario] };
  const margins = referenceMargins(alone, reference);
  const penaltyWeight = Math.max(
    ...complex.periods.map(({ discount, riskDiscount }) => riskDiscount / discount),
  );
  const weights = [
    1,
    ...margins.limits.map(({ target, sign, cost }) =>
      countsShortages && sign < 0 && !complex.targets[target].isRatio ? -cost * penaltyWeight : 0,
    ),
  ];
  const modeShare = Math.min(
    MOST_MODE_SHARE,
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
