import { dot } from "../../core/math/lists";
import type { Rounded } from "../pit/fractional-pits";
import { CASH, type Margins } from "../problem/margins";
import type { FullProblem } from "../problem/problem";

/** Prices a block on average over the scenarios. In each it goes where it earns most, once capacity is paid for. */
export function blockPrices(
  { clusters, complex, scenarios }: FullProblem,
  margins: Margins,
  /** By period and limit. */
  shadowPrices: number[][],
): Rounded["price"] {
  const perUnit = complex.periods.map(({ discount }, period) => {
    const weights = [0, ...shadowPrices[period].map((price) => Math.max(0, price) / discount)];
    return complex.sites.map((_, site) => {
      const effects = margins.gradients[period][margins.treatedAt(site)];
      return {
        profit: effects.map((effect) => effect[CASH]),
        charge: effects.map((effect) => dot(weights, effect)),
      };
    });
  });
  // Overwritten for each block. It starts with fractions so that V8 stores it as doubles from the outset.
  const blockAmounts = complex.primaries.map(() => 0.5);
  return (block, period) => {
    const total = { profit: 0, charge: 0 };
    const add = (site: number): void => {
      total.profit += dot(perUnit[period][site].profit, blockAmounts);
      total.charge += dot(perUnit[period][site].charge, blockAmounts);
    };
    for (const { amounts, cluster } of scenarios) {
      for (let primary = 0; primary < blockAmounts.length; primary++)
        blockAmounts[primary] = amounts[primary][block] / scenarios.length;
      const { mine, destinations } = clusters[cluster[block]];
      let best = destinations[0];
      let most = Number.NEGATIVE_INFINITY;
      for (const site of destinations) {
        const net =
          dot(perUnit[period][site].profit, blockAmounts) - dot(perUnit[period][site].charge, blockAmounts);
        if (net <= most) continue;
        best = site;
        most = net;
      }
      add(mine);
      add(best);
    }
    return total;
  };
}
