/** Nested pits of the mean model by revenue factor, as a conventional study makes them. */

import type { Case } from "../../case/case";
import type { Complex } from "../../core/model/complex";
import type { Formula } from "../../core/model/formula";
import type { Scenario } from "../../core/model/problem";
import { shellsByFactor } from "../../engine/pit/revenue-shells";
import { blockWorth, referenceMargins, worthPerUnit } from "../../engine/problem/block-worth";
import { geologyOf, pitFinderOf } from "../../engine/problem/candidate-blocks";
import { referenceOf } from "../../engine/problem/reference";

/** The same complex with every revenue multiplied by a factor. A cost that is a share of revenue follows it. */
function withRevenueFactor(complex: Complex, value: number): Complex {
  const scaled = (formula: Formula): Formula => ({
    kind: "operation",
    operator: "*",
    operands: [{ kind: "number", value }, formula],
  });
  const sites = complex.sites.map((site) => ({
    ...site,
    attributes: site.attributes.map((attribute) =>
      attribute.slot === site.revenueSlot ? { ...attribute, formula: scaled(attribute.formula) } : attribute,
    ),
  }));
  return { ...complex, sites };
}

/**
 * Returns a function from a revenue factor to the worth of each block of the mean model, at the first period's mean
 * prices. A block goes wherever it is worth most at that factor, so the cut-off moves with the factor.
 */
export function meanWorthByFactor(
  source: Case,
  average: Scenario = source.averageScenario(),
): (factor: number) => Float64Array {
  const geology = geologyOf(source);
  const reference = referenceOf(geology);
  return (factor) => {
    const scaled = { ...geology, complex: withRevenueFactor(geology.complex, factor) };
    return blockWorth(geology, average, worthPerUnit(referenceMargins(scaled, reference), 0));
  };
}

/**
 * Each block's shell on the mean model, over all the mines: the position, from 0, of the first of the rising revenue
 * factors whose pit holds it, or the number of factors if none does. Excluded ground is in none.
 */
export const meanShells = (
  source: Case,
  factors: number[],
  worthAt = meanWorthByFactor(source),
): Int16Array => shellsByFactor(pitFinderOf(source), factors, worthAt);
