/** Checks that a path's rules read only samples that it has paid for and waited for. */

import type { Case } from "../case/case";
import { resultsKnownIn, samplesOfCampaign } from "../case/drilling";
import { cellOf } from "../deposit/block-model";
import type { Violation } from "./fit";
import { type Path, unitsBought } from "./tree";

export function drillingViolations({ complex, mines, spec }: Case, { nodes, periods }: Path): Violation[] {
  return (complex.campaigns ?? []).flatMap((campaign) => {
    const [{ name }, { model, orebody }] = [campaign, mines[campaign.mine]];
    const bought = periods.filter((entry) => unitsBought(entry, name) !== 0);
    const found: Violation[] = [];
    if (bought.length > 1 || bought.some((entry) => unitsBought(entry, name) !== 1))
      found.push({
        constraint: "once only",
        message: `"${name}" is a drilling campaign, so a branch buys 1 of it, once. See period ${bought.at(-1)?.period}.`,
      });
    const known = bought[0]
      ? 1 + resultsKnownIn(complex, campaign, bought[0].period - 1)
      : Number.POSITIVE_INFINITY;
    for (const { fork } of nodes) {
      const samples = fork?.rule.quantity?.samples;
      if (!fork || samples?.campaign !== name) continue;
      const drilled = new Set(
        samplesOfCampaign(spec, orebody, campaign).map((block) => cellOf(model, block)),
      );
      const stray = samples.cells.find((cell) => !drilled.has(cell));
      const faults = [
        ...(known > fork.period
          ? [bought[0] ? "before its results are known" : "which its branch never buys"]
          : []),
        ...(stray === undefined ? [] : [`in cell ${stray}, which it does not sample`]),
      ];
      for (const fault of faults)
        found.push({
          constraint: "non-anticipativity",
          message: `The fork on "${fork.investment}" in period ${fork.period} reads "${name}", ${fault}.`,
        });
    }
    return found;
  });
}
