import { type Complex, TONNES } from "../complex/complex";
import { blankDecisions, type Decisions } from "../plan/decisions";
import { flowPeriod, type PeriodFlow } from "../plan/flow";
import { flowPeriods } from "../plan/ledger";
import { settingsOf } from "../plan/settings";
import { addTo, bestOf, byCluster, type Geology, meanPrices, rockOf } from "./rock";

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

const nothingAt = ({ primaries, sites }: Complex): Float64Array[] =>
  sites.map(() => new Float64Array(primaries.length));

/** The first period with the given arrivals, trying each stream of each processor in turn. */
function runBest(complex: Complex, arrivals: Float64Array[], prices: number[]): PeriodFlow & Reference {
  const { links, sites } = complex;
  const settings = settingsOf(complex, blankDecisions(complex, 0, 0, true), 0);
  const outlets = sites.map((_, site) => [...links.keys()].filter((link) => links[link].from === site));
  const flow = Float64Array.from(links, ({ from }, link) =>
    sites[from].kind === "stockpile" ? Number.POSITIVE_INFINITY : Number(outlets[from][0] === link),
  );
  const run = (): PeriodFlow =>
    flowPeriod(
      complex,
      { ...settings, flow },
      arrivals,
      sites.map(() => 0),
      prices,
    );
  outlets.forEach((own, site) => {
    if (own.length < 2 || sites[site].kind === "stockpile") return;
    const open = (chosen: number): number => {
      for (const link of own) flow[link] = Number(link === chosen);
      return run().cash;
    };
    open(bestOf(own, open));
  });
  return { ...run(), flow };
}

/** One period's worth of a feed: an even share of it, or less if the site could not take that. */
function periodOf(complex: Complex, site: number, feed: Float64Array): Float64Array {
  const { capacity, feedMeasure } = complex.sites[site];
  const { upper } = settingsOf(complex, blankDecisions(complex, 0, 0, true), 0);
  const fits = upper[capacity] > 0 ? upper[capacity] / feed[feedMeasure] : 1;
  return feed.map((amount) => amount * Math.min(1 / complex.periods.length, Math.abs(fits)));
}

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
  problem: Geology & { reference: Reference },
  decisions: Decisions,
): OperatingPoint {
  const { clusters, complex, reference } = problem;
  const blocks = blocksByPeriod(complex, decisions.period);
  const mined = complex.periods.map((_, period) => {
    const arrivals = nothingAt(complex);
    byCluster(problem, rockOf(problem, blocks[period])).forEach((rock, cluster) => {
      addTo(arrivals[clusters[cluster].mine], rock);
      addTo(arrivals[decisions.destination[period * clusters.length + cluster]], rock);
    });
    return arrivals;
  });
  const settings = complex.periods.map((_, period) => settingsOf(complex, decisions, period));
  return flowPeriods(complex, settings, mined, meanPrices(problem)).map(({ slots }) =>
    slots.map((own, site) => addTo(own, reference.slots[site], REFERENCE_SHARE)),
  );
}
