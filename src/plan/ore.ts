/** Which rock is ore. It is ore only if it is processed in the end, at once or after waiting on a stockpile. */

import { isWaste } from "../case/dilution";
import { type Complex, reclaimedSlot, TONNES } from "../core/model/complex";
import type { Ledger, LedgerPeriod } from "../mine/ledger";

/** By period and site: the share of what the mines deliver there that is ore. A stockpile is evenly mixed. */
export function oreShares(complex: Complex, { periods }: Ledger): number[][] {
  const shares = periods.map(() =>
    complex.sites.map((_, site) => Number(site >= complex.mineCount && !isWaste(complex, site))),
  );
  for (const [site, { kind }] of complex.sites.entries())
    for (let [period, left] = [periods.length - 1, 1]; kind === "stockpile" && period >= 0; period--) {
      const slots = periods[period].slots[site];
      const reclaimed = slots[reclaimedSlot(complex)];
      if (reclaimed > 0) left *= slots[TONNES] / (slots[TONNES] + reclaimed);
      shares[period][site] = 1 - left;
    }
  return shares;
}

/** By cluster and site: the share of the cluster that ends there in a period, after overflow. */
export function sharesBySite({ sites }: Complex, { destination, offered, spills }: LedgerPeriod): number[][] {
  const shares = Array.from(destination, (to) => sites.map((_, site) => Number(site === to)));
  for (const { from, to, cluster, amounts } of spills) {
    if (cluster === undefined || !offered) continue;
    const share = amounts[TONNES] / offered[cluster][TONNES] || 0;
    shares[cluster][from] -= share;
    shares[cluster][to] += share;
  }
  return shares;
}
