import { nothingAt } from "../../core/ledger/flow";
import { addTo, bestOf } from "../../core/math/lists";
import { TONNES } from "../../core/model/complex";
import type { Geology } from "../../core/model/problem";
import { byCluster, clusterTotalsOf, meanPrices } from "../../core/model/problem";
import { periodOf, runBest } from "../../core/start/trial-period";

/** A typical period of the complex, guessed before there is a plan. */
export interface Reference {
  /** By site. */
  slots: Float64Array[];
  /** By link: each processor sends all of its output down its best stream. Stockpiles hold nothing back. */
  flow: Float64Array;
}

/**
 * Sends each cluster where it alone would earn most. A site that is left empty gets the cluster that suits it best,
 * so that its formulas too have a feed to be linearised around.
 */
export function referenceOf(geology: Geology): Reference {
  const { clusters, complex, scenarios } = geology;
  const totals = byCluster(geology, clusterTotalsOf(geology, Int32Array.from(scenarios[0].cluster.keys())));
  const [prices] = meanPrices(geology);
  const idle = runBest(complex, nothingAt(complex), prices).cash;
  const present = [...clusters.keys()].filter((cluster) => totals[cluster][TONNES] > 0);
  const cashPerTonne = (cluster: number, site: number): number => {
    const arrivals = nothingAt(complex);
    arrivals[site] = periodOf(complex, site, totals[cluster]);
    return (runBest(complex, arrivals, prices).cash - idle) / arrivals[site][TONNES];
  };
  const feeds = nothingAt(complex);
  for (const cluster of present) {
    const { mine, destinations } = clusters[cluster];
    addTo(feeds[mine], totals[cluster]);
    addTo(feeds[bestOf(destinations, (site) => cashPerTonne(cluster, site))], totals[cluster]);
  }
  feeds.forEach((feed, site) => {
    const accepted = present.filter((cluster) => clusters[cluster].destinations.includes(site));
    if (feed[TONNES] > 0 || accepted.length === 0 || complex.sites[site].kind === "stockpile") return;
    feed.set(totals[bestOf(accepted, (cluster) => cashPerTonne(cluster, site))]);
  });
  const { slots, flow } = runBest(
    complex,
    feeds.map((feed, site) => periodOf(complex, site, feed)),
    prices,
  );
  return { slots, flow };
}
