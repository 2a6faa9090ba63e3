import { settingsOf } from "../../core/ledger/settings";
import { type Complex, TONNES } from "../../core/model/complex";
import type { Decisions } from "../../core/model/decisions";
import { flowPeriods } from "../../mine/ledger";
import type { Admission } from "../../mine/overflow/overflow";
import { addTo, bestOf, byCluster, type Geology, meanPrices, rockOf } from "./rock";
import { nothingAt, periodOf, runBest } from "./trial-period";

/** By period and site, the slots around which the site's formulas are linearised. */
export type OperatingPoint = Float64Array[][];

/** A typical period of the complex, guessed before there is a plan. */
export interface Reference {
  /** By site. */
  slots: Float64Array[];
  /** By link: each processor sends all of its output down its best stream. Stockpiles hold nothing back. */
  flow: Float64Array;
}

/** This much of the reference feed is added to a plan's, so that an idle plant still has a head grade. */
const REFERENCE_SHARE = 0.05;

/** Sends each cluster where it earns most on its own, and gives a site that wins none the cluster it does best with. */
export function referenceOf(geology: Geology): Reference {
  const { clusters, complex, scenarios } = geology;
  const rock = byCluster(geology, rockOf(geology, Int32Array.from(scenarios[0].cluster.keys())));
  const [prices] = meanPrices(geology);
  const idle = runBest(complex, nothingAt(complex), prices).cash;
  const present = [...clusters.keys()].filter((cluster) => rock[cluster][TONNES] > 0);
  const alone = (cluster: number, site: number): number => {
    const arrivals = nothingAt(complex);
    arrivals[site] = periodOf(complex, site, rock[cluster]);
    return (runBest(complex, arrivals, prices).cash - idle) / arrivals[site][TONNES];
  };
  const feeds = nothingAt(complex);
  for (const cluster of present) {
    const { mine, destinations } = clusters[cluster];
    addTo(feeds[mine], rock[cluster]);
    addTo(feeds[bestOf(destinations, (site) => alone(cluster, site))], rock[cluster]);
  }
  feeds.forEach((feed, site) => {
    const accepted = present.filter((cluster) => clusters[cluster].destinations.includes(site));
    if (feed[TONNES] > 0 || accepted.length === 0 || complex.sites[site].kind === "stockpile") return;
    feed.set(rock[bestOf(accepted, (cluster) => alone(cluster, site))]);
  });
  const { slots, flow } = runBest(
    complex,
    feeds.map((feed, site) => periodOf(complex, site, feed)),
    prices,
  );
  return { slots, flow };
}

/** The blocks of each period, and last those that are never mined. */
export function blocksByPeriod({ periods }: Complex, period: Int16Array): number[][] {
  const lists = Array.from({ length: periods.length + 1 }, (): number[] => []);
  for (let block = 0; block < period.length; block++) lists[period[block]].push(block);
  return lists;
}

/** The mean flows of a plan. */
export function operatingPointOf(
  problem: Geology & { reference: Reference; admission?: Admission },
  decisions: Decisions,
): OperatingPoint {
  const { admission, clusters, complex, reference } = problem;
  const rocks = blocksByPeriod(complex, decisions.period)
    .slice(0, -1)
    .map((blocks) => byCluster(problem, rockOf(problem, blocks)));
  const loads =
    admission &&
    rocks.map((rock, period) => ({
      admission,
      rock,
      mine: clusters.map(({ mine }) => mine),
      destination: decisions.destination.subarray(period * clusters.length),
    }));
  const mined = complex.periods.map((_, period) => {
    const arrivals = nothingAt(complex);
    rocks[period].forEach((rock, cluster) => {
      addTo(arrivals[clusters[cluster].mine], rock);
      addTo(arrivals[decisions.destination[period * clusters.length + cluster]], rock);
    });
    return arrivals;
  });
  const settings = complex.periods.map((_, period) => settingsOf(complex, decisions, period));
  return flowPeriods(complex, settings, mined, meanPrices(problem), { loads }).map(({ slots }) =>
    slots.map((own, site) => addTo(own, reference.slots[site], REFERENCE_SHARE)),
  );
}
