/** The order in which a site with hard limits admits clusters. */
import type { Case } from "../../case/case";
import { bandsOf } from "../../case/clusters";
import type { Admission } from "../../case/hard-limits";
import { chainFrom, hasOverflow } from "../../case/overflow";
import { mean, sum } from "../../core/math/lists";
import { type Complex, TONNES } from "../../core/model/complex";
import type { MaterialClusters, Plan } from "../../core/plan/plan";
import { rockByCluster, type Trial, tryAt } from "./trials";

/** Stands in for a use of zero, so that clusters that take no room are still ranked by what they gain. */
const LEAST_USE = 1e-100;

export const materialsOf = (clusters: MaterialClusters[]): string[] =>
  clusters.flatMap(({ material, centroids }) => centroids.map(() => material));

/** The share of a site's hard limits that a tonne of a trial's feed takes. */
function useOf({ sites, targets }: Complex, site: number, { feed, slots, idle }: Trial): number {
  const uses = sites[site].hardLimits.map(({ target, slot }) => {
    const used = slot < feed.length ? feed[slot] : slots[site][slot] - idle[site][slot];
    const { upper, isWholeLife } = targets[target];
    return used / (mean(upper) / (isWholeLife ? upper.length : 1) || 1);
  });
  return sum(uses) / feed[TONNES];
}

/** The same order, but with the bands of each material from the highest down, so that overflow sets a true cut-off. */
function withBandsInOrder(source: Case, clusters: MaterialClusters[], order: number[]): number[] {
  const bands = bandsOf(source.spec, clusters);
  const left = bands.map((own) => [...own]);
  return order.map((cluster) => left[bands.findIndex((own) => own.includes(cluster))]?.pop() ?? cluster);
}

/**
 * Ranks clusters by what they gain at a site, per unit of its capacity, over the best place that they could overflow to.
 * A stockpile only defers, so it does not count as one. Grades and prices are the means of the training realizations.
 */
function rank(source: Case, clusters: MaterialClusters[]): Admission {
  const { complex } = source;
  const materials = materialsOf(clusters);
  const scenarios = source.training.map((realization) => source.scenario(realization, clusters));
  const rock = rockByCluster(source, clusters);
  const prices = complex.priceNames.map((_, price) =>
    mean(scenarios.flatMap((scenario) => scenario.prices.map((row) => row[price]))),
  );
  const merit = (site: number, cluster: number): number => {
    if (!(rock[cluster][TONNES] > 0)) return -Number.MAX_VALUE;
    const others = chainFrom(complex, site, materials[cluster])
      .slice(1)
      .filter((other) => complex.sites[other].kind !== "stockpile")
      .map((other) => tryAt(complex, other, rock[cluster], prices).cash);
    const trial = tryAt(complex, site, rock[cluster], prices);
    return (
      (trial.cash - (others.length > 0 ? Math.max(...others) : 0)) /
      Math.max(useOf(complex, site, trial), LEAST_USE)
    );
  };
  const order = complex.sites.map(({ accepts, overflowTo }, site) =>
    [...materials.keys()]
      .filter((cluster) => overflowTo.length > 0 && accepts.includes(materials[cluster]))
      .map((cluster) => ({ cluster, merit: merit(site, cluster) }))
      .sort((a, b) => b.merit - a.merit)
      .map(({ cluster }) => cluster),
  );
  return { order: order.map((own) => withBandsInOrder(source, clusters, own)), materials };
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
