import { z } from "zod";
import type { Case } from "../case/case";
import { check } from "../case/check";
import { edgeWarnings } from "../case/edges";
import { slotsOf } from "../case/formula-shape";
import { settingsOf } from "../core/ledger/settings";
import { bestOf, dot } from "../core/math/lists";
import type { Complex } from "../core/model/complex";
import { blankDecisions } from "../core/model/decisions";
import { type NestedPit, pitByPit } from "../engine/pit/pit-by-pit";
import { USUAL_FACTORS } from "../engine/pit/revenue-shells";
import { referenceMargins, worthPerUnit } from "../engine/problem/block-worth";
import { geologyOf } from "../engine/problem/candidate-blocks";
import { referenceOf } from "../engine/problem/reference";
import { meanShells, meanWorthByFactor } from "../mine/pushbacks/mean-shells";
import { LIMITS } from "../support/limits";

/** Settings of `nestedPits`. */
export interface NestedPitOptions {
  /** What every revenue is multiplied by, for each pit. Default: 0.1 to 1.5 in steps of 0.05. */
  factors?: number[];
}

/** Nested pits by revenue factor. */
export interface NestedPits {
  /** By rising factor. Neighbours may be the same pit, and the first may be empty. */
  pits: NestedPit[];
  /** For each block, in the order of `blockRows`: the first `pit` that holds it, or 0 if none does. */
  shell: Int16Array;
  /** Empty if it is not known. */
  currency: string;
  warnings: string[];
}

const optionsSchema = z.strictObject({
  factors: z.array(z.number().positive()).min(1).max(LIMITS.shells).default(USUAL_FACTORS),
});

/** Each site's highest yearly limit, with the base fleet and no mode. Sites without a limit above zero are left out. */
function yearlyLimits(complex: Complex): { site: number; limit: number }[] {
  const base = blankDecisions(complex, 0, 0, true);
  const uppers = complex.periods.map((_, period) => settingsOf(complex, base, period).upper);
  return complex.sites.flatMap(({ capacity, kind }, site) => {
    if (capacity < 0 || kind === "stockpile" || !complex.targets[capacity].isRate) return [];
    const limit = Math.max(...complex.periods.map(({ length }, period) => uppers[period][capacity] / length));
    return limit > 0 ? [{ site, limit }] : [];
  });
}

/** Scaling a revenue that is already net of its costs leaves the cut-off where it is. */
function netRevenueWarnings({ sites }: Complex): string[] {
  const hasCost = sites.some(
    ({ kind, attributes, costSlot }) =>
      kind === "processor" &&
      attributes.some(({ slot, formula }) => slot === costSlot && slotsOf(formula).length > 0),
  );
  return hasCost
    ? []
    : [
        'No processor has a cost. Costs that stand inside a revenue are scaled with it: for true revenue factors, give them as "cost".',
      ];
}

/**
 * The ultimate pits of the mean model as revenue is scaled, with the table of a pit-by-pit analysis. Blocks are valued
 * as in `ultimatePits`, and each goes wherever it is worth most at that factor.
 */
export function nestedPits(source: Case, options: NestedPitOptions = {}): NestedPits {
  const factors = [...new Set(check(optionsSchema, options).factors)].sort((a, b) => a - b);
  const { complex, spec } = source;
  const [geology, average] = [geologyOf(source), source.averageScenario()];
  const worthAt = meanWorthByFactor(source, average);
  const shell = meanShells(source, factors, worthAt);

  const margins = referenceMargins(geology, referenceOf(geology));
  const perUnit = worthPerUnit(margins, 0);
  const clusters = Array.from(average.cluster, (cluster) => geology.clusters[cluster]);
  const treatedAt = clusters.map(({ destinations }, block) => {
    const rock = average.amounts.map((amounts) => amounts[block]);
    return margins.treatedAt(bestOf(destinations, (site) => dot(perUnit[site], rock)));
  });
  const loads = yearlyLimits(complex).map(({ site, limit }) => {
    const { feedMeasure, dilution } = complex.sites[site];
    const room = limit * (dilution?.factors[feedMeasure] ?? 1);
    return average.amounts[feedMeasure].map((amount, block) =>
      treatedAt[block] === site || clusters[block].mine === site ? amount / room : 0,
    );
  });
  const depth = new Int32Array(source.blockCount);
  for (const { model, firstBlock } of source.mines)
    depth.set(
      model.iz.map((bench) => model.grid.size[2] - 1 - bench),
      firstBlock,
    );

  const pits = pitByPit(factors, {
    shell,
    value: worthAt(1),
    isOre: Uint8Array.from(treatedAt, (site) => Number(complex.sites[site].kind === "processor")),
    tonnes: source.tonnesInGround(average),
    ...(loads.length > 0 && { timing: { discountRate: spec.discountRate, depth, loads } }),
  });
  return {
    pits,
    shell: shell.map((index) => (index < factors.length ? index + 1 : 0)),
    currency: spec.currency,
    warnings: [
      ...netRevenueWarnings(complex),
      ...edgeWarnings(source, (block) => shell[block] < factors.length, "The largest shell"),
    ],
  };
}
