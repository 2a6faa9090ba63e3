/** What each cluster earns at each of its destinations, and how much capacity it takes there. */

import { nothingAt } from "../ledger/flow";
import { addTo, mean } from "../math/lists";
import { type Complex, TONNES } from "../model/complex";
import { blankDecisions, type Decisions } from "../model/decisions";
import { byCluster, clusterTotalsOf, type Geology, meanPrices } from "../model/problem";
import { periodOf, runBest } from "./trial-period";

/** One destination of one cluster. Amounts are per tonne, and include the mining. */
export interface Route {
  site: number;
  cash: number;
  /** By capacity. */
  use: number[];
}

/** The targets that limit how much a site can handle in a period. */
export const capacitiesOf = ({ targets }: Complex): number[] =>
  [...targets.keys()].filter((index) => targets[index].isRate && targets[index].upper.some(Number.isFinite));

/** By cluster: the primary attributes of all its blocks. */
const wholeRock = (geology: Geology): Float64Array[] =>
  byCluster(geology, clusterTotalsOf(geology, Int32Array.from(geology.scenarios[0].cluster.keys())));

/** By cluster: its routes, the one that earns most first. Each is tried alone, at mean grades and mean prices. */
export function routesOf(geology: Geology): Route[][] {
  const { clusters, complex } = geology;
  const rock = wholeRock(geology);
  const prices = complex.priceNames.map((_, price) => mean(meanPrices(geology).map((row) => row[price])));
  const capacities = capacitiesOf(complex).map((index) => complex.targets[index]);
  const idle = runBest(complex, nothingAt(complex), prices);
  return clusters.map(({ mine, destinations }, cluster) => {
    const routes = destinations.map((site): Route => {
      const arrivals = nothingAt(complex);
      arrivals[mine] = arrivals[site] = periodOf(complex, site, rock[cluster]);
      const { cash, slots } = runBest(complex, arrivals, prices);
      const perTonne = (amount: number): number =>
        amount === 0 ? 0 : amount / (arrivals[site][TONNES] || 1);
      const use = capacities.map(({ site, slot }) => perTonne(slots[site][slot] - idle.slots[site][slot]));
      return { site, cash: perTonne(cash - idle.cash), use };
    });
    // A stockpile is tried as if it were reclaimed at once. That can tie with its processor, which then comes first.
    const isPile = ({ site }: Route): number => Number(complex.sites[site].kind === "stockpile");
    return routes.sort((a, b) => b.cash - a.cash || isPile(a) - isPile(b));
  });
}

/** What each block earns at its best destination, as a mean over the scenarios. */
export function blockValues(geology: Geology): Float64Array {
  const routes = routesOf(geology);
  const { scenarios } = geology;
  return scenarios[0].amounts[TONNES].map((_, block) =>
    mean(scenarios.map(({ amounts, cluster }) => amounts[TONNES][block] * routes[cluster[block]][0].cash)),
  );
}

/** Decisions that mine nothing yet. Each processor sends all its output down the stream that earns most. */
export function firstDecisions(geology: Geology, baseCase: boolean): Decisions {
  const { clusters, complex, scenarios } = geology;
  const decisions = blankDecisions(complex, scenarios[0].cluster.length, clusters.length, baseCase);
  const [rock, sites] = [wholeRock(geology), routesOf(geology).map(([best]) => best.site)];
  const feeds = nothingAt(complex);
  for (const [cluster, site] of sites.entries()) addTo(feeds[site], rock[cluster]);
  const arrivals = feeds.map((feed, site) => periodOf(complex, site, feed));
  const shares = runBest(complex, arrivals, meanPrices(geology)[0]).flow.map((flow) =>
    Number.isFinite(flow) ? flow : 0,
  );
  for (const period of complex.periods.keys()) {
    decisions.destination.set(sites, period * sites.length);
    decisions.flow.set(shares, period * shares.length);
  }
  return decisions;
}
