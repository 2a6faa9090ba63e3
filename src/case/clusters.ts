import type { Complex } from "../core/model/complex";
import type { Cluster } from "../core/model/problem";
import type { Outline } from "../core/plan/outline";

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
