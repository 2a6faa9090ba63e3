/** The cut-off of each material at each destination, as the plan sets it and as overflow raises it. */

import type { Case } from "../case/case";
import { hasBands } from "../case/clusters";
import { isWaste } from "../case/dilution";
import { hasOverflow } from "../case/overflow";
import { dot, mean, sum } from "../core/math/lists";
import { TONNES } from "../core/model/complex";
import type { Plan } from "../core/plan/plan";
import { type Profile, profileOf } from "../support/statistics";
import { type CutOffScale, cutOffScalesOf } from "./cut-off-scale";
import type { Outcome } from "./follow";
import { sharesBySite } from "./ore";

/** One period's cut-off at a destination, over the realizations that deliver anything there. It is of rock in the ground. */
export interface CutOff extends Profile {
  location: string;
  mine: string;
  material: string;
  /** What it is measured on: `cutOffOn`, the only grade, or else an equivalent grade. */
  grade: string;
  unit: string;
  /** False for an equivalent grade. Clusters overlap on that, so the figures lie halfway between their means. */
  isExact: boolean;
  /** The least that the plan sends straight there, or null if the place only takes overflow. */
  planned: number | null;
  /** The mean of a plant's feed, reclaim included. For a stockpile or a formula, of what comes from the mine. */
  head: number;
  /** The share of the realizations in which it overflowed. */
  overflowing: number;
}

/** A share of a cluster below this is the rounding error of an overflow that took all of it. */
const LEAST_SHARE = 1e-9;

/** By period and cluster: the tonnes that a realization mines, and for a formula their sum of tonnes times its value. */
function minedBy(
  source: Case,
  plan: Plan,
  { realization, branch }: Outcome,
  scales: CutOffScale[],
): { tonnes: number; total: number }[][] {
  const { amounts, cluster } = source.scenario(realization, plan.clusters);
  const sums = branch.periods.map(({ destinations }) => destinations.map(() => ({ tonnes: 0, total: 0 })));
  for (const mine of source.mines) {
    const isFormula = scales.some((scale) => scale.mine === mine && !scale.weights);
    const [values] = isFormula ? mine.orebody.clusterInput(realization - 1).features : [];
    for (let block = mine.firstBlock; block < mine.firstBlock + mine.model.blockCount; block++) {
      const own = sums[branch.decisions.period[block]]?.[cluster[block]];
      if (!own) continue;
      own.tonnes += amounts[TONNES][block];
      if (values) own.total += amounts[TONNES][block] * values[block - mine.firstBlock];
    }
  }
  return sums;
}

/** By period, for the outcomes of one branch. There are none unless the case has overflow or `cutOffOn`, which keep routes in order. */
export function cutOffsOf(source: Case, plan: Plan, outcomes: Outcome[]): CutOff[][] {
  const { complex, spec } = source;
  const scales = cutOffScalesOf(source, plan.clusters).filter(
    ({ mine }) => hasOverflow(complex) || hasBands(spec, mine.name),
  );
  if (scales.length === 0) return [];
  const mined = outcomes.map((outcome) => minedBy(source, plan, outcome, scales));
  return complex.periods.map((_, period) => {
    const shares = outcomes.map(({ ledger }) => sharesBySite(complex, ledger.periods[period]));

    const rowAt = (
      { mine, material, name, unit, isExact, bands, weights }: CutOffScale,
      site: number,
    ): CutOff | [] => {
      const taken = outcomes.flatMap(({ ledger }, index) => {
        const [entry, rock] = [ledger.periods[period], mined[index][period]];
        const shareOf = (cluster: number): number =>
          rock[cluster].tonnes > 0 ? shares[index][cluster][site] : 0;
        const ended = bands.filter(({ cluster }) => shareOf(cluster) > LEAST_SHARE);
        if (ended.length === 0) return [];
        const overflows = entry.spills.some(({ from }) => from === site);
        // A place with room to spare would have taken poorer rock too, had there been any.
        const open = overflows ? [] : bands.filter(({ cluster }) => entry.destination[cluster] === site);
        const feed = complex.sites[site].kind === "stockpile" ? entry.delivered[site] : entry.slots[site];
        const sumOf = (key: "tonnes" | "total"): number =>
          sum(ended.map(({ cluster }) => shareOf(cluster) * rock[cluster][key]));
        const [total, tonnes] = weights
          ? [dot(feed, weights), feed[TONNES]]
          : [sumOf("total"), sumOf("tonnes")];
        return { cutOff: Math.min(ended[0].from, open[0]?.from ?? ended[0].from), head: total / tonnes };
      });
      if (taken.length === 0) return [];
      const location = complex.sites[site].name;
      const { destinations } = outcomes[0].branch.periods[period];
      return {
        location,
        mine: mine.name,
        material,
        grade: name,
        unit,
        isExact,
        planned: bands.find(({ cluster }) => destinations[cluster] === location)?.from ?? null,
        ...profileOf(taken.map(({ cutOff }) => cutOff)),
        head: mean(taken.map(({ head }) => head)),
        overflowing: mean(
          outcomes.map(({ ledger }) =>
            Number(ledger.periods[period].spills.some(({ from }) => from === site)),
          ),
        ),
      };
    };

    // Plants come before the stockpiles that feed them.
    const isPile = (site: number): number => Number(complex.sites[site].kind === "stockpile");
    const sites = [...complex.sites.keys()]
      .filter((site) => !isWaste(complex, site))
      .sort((a, b) => isPile(a) - isPile(b));
    return scales.flatMap((scale) => sites.flatMap((site) => rowAt(scale, site)));
  });
}
