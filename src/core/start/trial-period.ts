/** A period of the complex tried on a made-up feed, to learn what rock is worth before there is a plan. */

import { PeriodFlow } from "../ledger/flow";
import { settingsOf } from "../ledger/settings";
import type { Complex } from "../model/complex";
import { blankDecisions } from "../model/decisions";

/**
 * The first period with the given arrivals, trying each stream of each processor in turn.
 * `flow` sends all of a processor's output down its best stream, and holds nothing back on stockpiles.
 */
export function runBest(
  complex: Complex,
  arrivals: Float64Array[],
  prices: number[],
): Pick<PeriodFlow, "slots" | "cash"> & { flow: Float64Array } {
  const { links, sites } = complex;
  const settings = settingsOf(complex, blankDecisions(complex, 0, 0, true), 0);
  const outlets = sites.map((_, site) => [...links.keys()].filter((link) => links[link].from === site));
  const flow = Float64Array.from(links, ({ from }, link) =>
    sites[from].kind === "stockpile" ? Number.POSITIVE_INFINITY : Number(outlets[from][0] === link),
  );
  const empty = sites.map(({ slotNames }) => new Float64Array(slotNames.length));
  const run = (): PeriodFlow =>
    new PeriodFlow(complex).run({ settings: { ...settings, flow }, arrivals, before: empty, prices });
  outlets.forEach((streams, site) => {
    if (streams.length < 2 || sites[site].kind === "stockpile") return;
    const open = (chosen: number): number => {
      for (const link of streams) flow[link] = Number(link === chosen);
      return run().cash;
    };
    const cash = streams.map(open);
    open(streams[Math.max(0, cash.indexOf(Math.max(...cash)))]);
  });
  const { slots, cash } = run();
  return { slots, cash, flow };
}

/** One period's worth of a feed: an even share of it, or less if the site could not take that. */
export function periodOf(complex: Complex, site: number, feed: Float64Array): Float64Array {
  const { capacity, feedMeasure } = complex.sites[site];
  const { upper } = settingsOf(complex, blankDecisions(complex, 0, 0, true), 0);
  const fits = upper[capacity] > 0 ? upper[capacity] / feed[feedMeasure] : 1;
  return feed.map((amount) => amount * Math.min(1 / complex.periods.length, Math.abs(fits)));
}
