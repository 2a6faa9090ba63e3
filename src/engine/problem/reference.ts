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

/** Sends each cluster where it earns most on its own, and gives a site that wins none the cluster it does best with. */
export function referenceOf(geology: Geology): Reference {
  const { clusters, complex, scenarios } = geology;
  const rock = byCluster(geology, clusterTotalsOf(geology, Int32Array.from(scenarios[0].cluster.keys())));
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
