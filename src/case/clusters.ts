import type { Complex } from "../core/model/complex";
import type { Cluster } from "../core/model/problem";
import type { Outline } from "../core/plan/outline";
import type { MaterialClusters } from "../core/plan/plan";
import type { CaseSpec } from "./schema";

/** The sites to which a mine may send a material. */
export const destinationsOf = (complex: Complex, material: string): number[] =>
  [...complex.sites.keys()].filter((site) => complex.sites[site].accepts.includes(material));

export function clustersOf(source: Outline): Cluster[] {
  return source.clusters.flatMap(({ mine, material, centroids }) =>
    centroids.map(() => ({
      mine: source.mines.findIndex(({ name }) => name === mine),
      destinations: destinationsOf(source.complex, material),
    })),
  );
}

/** Whether the mine of this name cuts its materials into bands, in place of clusters. */
export const hasBands = ({ mines }: CaseSpec, mine: string): boolean =>
  mines.some(({ name, cutOffOn }) => name === mine && cutOffOn !== undefined);

/** For each material of a mine with `cutOffOn`: the positions of its bands among all the clusters, from the lowest up. */
export function bandsOf(spec: CaseSpec, clusters: MaterialClusters[]): number[][] {
  let next = 0;
  return clusters.flatMap(({ mine, centroids }) => {
    const positions = centroids.map(() => next++);
    return hasBands(spec, mine) ? [positions] : [];
  });
}
