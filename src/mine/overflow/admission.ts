/** The order in which a site with hard limits admits clusters. */
import type { Case } from "../../case/case";
import type { Admission } from "../../case/hard-limits";
import { chainFrom, hasOverflow } from "../../case/overflow";
import { nothingAt } from "../../core/ledger/flow";
import { mean, sum } from "../../core/math/lists";
import { type Complex, TONNES } from "../../core/model/complex";
import type { MaterialClusters, Plan } from "../../core/plan/plan";
import { periodOf, runBest } from "../../core/start/trial-period";

/** Stands in for a use of zero, so that clusters that take no room are still ranked by what they gain. */
const LEAST_USE = 1e-100;

export const materialsOf = (clusters: MaterialClusters[]): string[] =>
  clusters.flatMap(({ material, centroids }) => centroids.map(() => material));

/** What a tonne of some rock earns at a site, and the share of the site's hard limits that it takes. */
function tryAt(
  complex: Complex,
  site: number,
  rock: Float64Array,
  prices: number[],
): { cash: number; use: number } {
  const arrivals = nothingAt(complex);
  const idle = runBest(complex, arrivals, prices);
  arrivals[site] = periodOf(complex, site, rock);
  const { cash, slots } = runBest(complex, arrivals, prices);
  const uses = complex.sites[site].hardLimits.map(({ target, slot }) => {
    const used = slot < rock.length ? arrivals[site][slot] : slots[site][slot] - idle.slots[site][slot];
    const { upper, isWholeLife } = complex.targets[target];
    return used / (mean(upper) / (isWholeLife ? upper.length : 1) || 1);
  });
  const tonnes = arrivals[site][TONNES];
  return { cash: (cash - idle.cash) / tonnes, use: sum(uses) / tonnes };
}

/**
 * Ranks clusters by what they gain at a site, per unit of its capacity, over the best place that they could overflow to.
 * A stockpile only defers, so it does not count as one. Grades and prices are the means of the training realizations.
 */
function rank(source: Case, clusters: MaterialClusters[]): Admission {
  const { complex } = source;
  const materials = materialsOf(clusters);
  const scenarios = source.training.map((realization) => source.scenario(realization, clusters));
  const rock = materials.map(() => new Float64Array(complex.primaries.length));
  for (const { amounts, cluster } of scenarios)
    amounts.forEach((values, primary) => {
      for (let block = 0; block < values.length; block++)
        rock[cluster[block]][primary] += values[block] / scenarios.length;
    });
  const prices = complex.priceNames.map((_, price) =>
    mean(scenarios.flatMap((scenario) => scenario.prices.map((row) => row[price]))),
  );
  const merit = (site: number, cluster: number): number => {
    if (!(rock[cluster][TONNES] > 0)) return -Number.MAX_VALUE;
    const others = chainFrom(complex, site, materials[cluster])
      .slice(1)
      .filter((other) => complex.sites[other].kind !== "stockpile")
      .map((other) => tryAt(complex, other, rock[cluster], prices).cash);
    const { cash, use } = tryAt(complex, site, rock[cluster], prices);
    return (cash - (others.length > 0 ? Math.max(...others) : 0)) / Math.max(use, LEAST_USE);
  };
  const order = complex.sites.map(({ accepts, overflowTo }, site) =>
    [...materials.keys()]
      .filter((cluster) => overflowTo.length > 0 && accepts.includes(materials[cluster]))
      .map((cluster) => ({ cluster, merit: merit(site, cluster) }))
      .sort((a, b) => b.merit - a.merit)
      .map(({ cluster }) => cluster),
  );
  return { order, materials };
}

const ranked = new WeakMap<Case, Map<string, Admission>>();

/**
 * The order that a plan stores, or else the case's, so that a plan that was made under soft limits can be judged under
 * hard ones. Undefined for a case without overflow.
 */
export function admissionOf(
  source: Case,
  { clusters, admission = {} }: Pick<Plan, "clusters" | "admission"> = source,
): Admission | undefined {
  if (!hasOverflow(source.complex)) return undefined;
  const rankedAt = (site: number): number[] => {
    const [known, key] = [ranked.get(source) ?? new Map<string, Admission>(), JSON.stringify(clusters)];
    const found = known.get(key) ?? rank(source, clusters);
    ranked.set(source, known.set(key, found));
    return found.order[site];
  };
  const order = source.complex.sites.map(({ name, overflowTo }, site) =>
    overflowTo.length === 0 ? [] : Object.hasOwn(admission, name) ? admission[name] : rankedAt(site),
  );
  return { order, materials: materialsOf(clusters) };
}

/** The order as a plan stores it. */
export const namedAdmission = ({ sites }: Complex, { order }: Admission): Record<string, number[]> =>
  Object.fromEntries(
    sites.flatMap(({ name, overflowTo }, site) => (overflowTo.length > 0 ? [[name, order[site]]] : [])),
  );

/** How a plan's order fails to list, once each, the clusters that a location with hard limits accepts. */
export function misfitsOfAdmission({ sites }: Complex, { admission = {}, clusters }: Plan): string[] {
  const materials = materialsOf(clusters);
  return sites.flatMap(({ name, accepts, overflowTo }) => {
    if (overflowTo.length === 0 || !Object.hasOwn(admission, name)) return [];
    const accepted = [...materials.keys()].filter((cluster) => accepts.includes(materials[cluster]));
    return admission[name].toSorted((a, b) => a - b).join() === accepted.join()
      ? []
      : `The order of admission at "${name}" must list each cluster that it accepts once: ${accepted.join(", ")}.`;
  });
}
