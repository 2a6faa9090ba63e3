/** Which rock is richer than which, and which place is better. A search then keeps its routes in that order. */

import type { Case } from "../../case/case";
import { bandsOf, clustersOf } from "../../case/clusters";
import { hasOverflow } from "../../case/overflow";
import { mean, sum } from "../../core/math/lists";
import { type Complex, TONNES } from "../../core/model/complex";
import { meanPrices } from "../../core/model/problem";
import { geologyOf } from "../../engine/problem/candidate-blocks";
import type { RankedPair, RouteOrder } from "../../engine/search/route-order";
import { rockByCluster, type Trial, tryAt } from "./trials";

/** Amounts that differ by less than this share of their size are equal. */
const ROUNDING = 1e-9;

const isAtLeast = (a: number, b: number): boolean => a >= b - ROUNDING * (Math.abs(a) + Math.abs(b));

/** Numbers of which more is better: what a tonne earns, and what it does for each side of each target. */
function meritsOf({ targets }: Complex, { cash, feed, slots, idle }: Trial): number[] {
  const forTargets = targets.flatMap(({ site, source, isRatio, isHard, surplusCost, shortageCost }) => {
    const use = isRatio ? slots[site][source] : (slots[site][source] - idle[site][source]) / feed[TONNES];
    return [...(isHard || surplusCost > 0 ? [-use] : []), ...(shortageCost > 0 ? [use] : [])];
  });
  return [cash, ...forTargets];
}

/** Some sites from the worst place to the best: by what they recover, and a stockpile just below its processor. */
function placesOf(
  { links, sites }: Complex,
  destinations: number[],
  revenueAt: (site: number) => number,
): number[] {
  const isPile = (site: number): boolean => sites[site].kind === "stockpile";
  const treatedAt = (site: number): number => {
    const fed = links.find(({ from, to }) => from === site && isPile(site) && destinations.includes(to));
    return fed?.to ?? site;
  };
  const overflows = (from: number, to: number): number => Number(sites[from].overflowTo.includes(to));
  return destinations.toSorted(
    (a, b) =>
      revenueAt(treatedAt(a)) - revenueAt(treatedAt(b)) ||
      Number(isPile(b)) - Number(isPile(a)) ||
      overflows(a, b) - overflows(b, a),
  );
}

/** Where a flow or a stock may pass its limit at a penalty, a small and poor cluster may rightly fill the last of the room. */
const hasSoftLimit = ({ targets }: Complex, site: number): boolean =>
  targets.some(
    (target) => target.site === site && !target.isHard && !target.isRatio && target.surplusCost > 0,
  );

/**
 * Bands are in the order of their values. With overflow, a cluster is also richer than another if it earns as much at every
 * destination at the mean prices of every period, and costs no target more. Undefined if the case has neither.
 */
export function routeOrderOf(source: Case): RouteOrder | undefined {
  const { complex } = source;
  const bands = bandsOf(source.spec, source.clusters);
  if (!hasOverflow(complex) && bands.length === 0) return undefined;
  const [clusters, rock] = [clustersOf(source), rockByCluster(source, source.clusters)];
  const prices = [...new Map(meanPrices(geologyOf(source)).map((row) => [row.join(), row])).values()];
  // By cluster, site and row of prices. A cluster without any rock has none.
  const trials = clusters.map(({ destinations }, cluster) =>
    complex.sites.map((_, site) =>
      destinations.includes(site) && rock[cluster][TONNES] > 0
        ? prices.map((row) => tryAt(complex, site, rock[cluster], row))
        : [],
    ),
  );
  const worth = trials.map((own) => own.map((atSite) => mean(atSite.map(({ cash }) => cash)) || 0));
  const merits = trials.map((own) => own.flat().flatMap((trial) => meritsOf(complex, trial)));
  const alike = clusters.map(({ destinations }) =>
    [...clusters.keys()].filter((other) => clusters[other].destinations.join() === destinations.join()),
  );
  const places = clusters.map(({ destinations }, cluster) =>
    placesOf(complex, destinations, (site) =>
      sum(alike[cluster].flatMap((other) => trials[other][site].map(({ revenue }) => revenue))),
    ),
  );
  const isAsRich = (a: number, b: number): boolean =>
    merits[a].length === merits[b].length && merits[a].every((merit, at) => isAtLeast(merit, merits[b][at]));
  const pairOf = (
    richer: number,
    poorer: number,
    isBinding: (worse: number, better: number) => boolean,
  ): RankedPair => {
    const ranks = complex.sites.map((_, site) => places[richer].indexOf(site));
    const clashes = ranks.map((low, worse) =>
      ranks.map((high, better) => low >= 0 && low < high && isBinding(worse, better)),
    );
    return { richer, poorer, clashes };
  };

  const pairs = bands.flatMap((own) => own.slice(1).map((band) => pairOf(band, band - 1, () => true)));
  for (const richer of hasOverflow(complex) ? clusters.keys() : [])
    for (const poorer of alike[richer]) {
      const areBands = bands.some((own) => own.includes(richer) && own.includes(poorer));
      if (areBands || !isAsRich(richer, poorer) || isAsRich(poorer, richer)) continue;
      // Rock that is rich in what a leach pad recovers may earn more there than at the mill, and gain less from milling.
      const [rich, poor] = [worth[richer], worth[poorer]];
      const isBinding = (worse: number, better: number): boolean =>
        !hasSoftLimit(complex, better) &&
        (isAtLeast(rich[better], rich[worse]) ||
          isAtLeast(rich[better] + poor[worse], rich[worse] + poor[better]));
      pairs.push(pairOf(richer, poorer, isBinding));
    }
  return { pairs, places, worth };
}
