import { sum } from "../core/math/lists";
import { pow } from "../core/math/pow";
import { Random } from "../core/math/random";
import { kMeansBy } from "../core/model/k-means";
import type { MaterialClusters } from "../core/plan/plan";
import { bandCentroids } from "./bands";
import { labelFromLast, NearestCentroid } from "./nearest-centroid";

/** What clustering reads of one realization of a mine. */
export interface ClusterInput {
  material: Uint8Array;
  /** One array per attribute. */
  features: Float64Array[];
}

/** More points than this barely move the centroids, so a larger material is sampled. */
const MOST_POINTS = 20_000;
/** A deviation below this share of the mean is rounding, which standardising must not magnify. */
const LEAST_DEVIATION = 1e-9;

/** Fits the clusters of one material on its blocks in all the given realizations: by k-means++, or as bands of its one attribute. */
export function fitClusters(
  realizations: ClusterInput[],
  material: number,
  count: number,
  seed: string,
  asBands = false,
): Pick<MaterialClusters, "mean" | "deviation" | "centroids"> {
  const axes = realizations[0].features;
  let population = 0;
  for (const { material: materials } of realizations)
    for (let block = 0; block < materials.length; block++) if (materials[block] === material) population++;
  const random = new Random(seed).derive("sample");
  const points: number[][] = [];
  for (const { material: materials, features } of realizations)
    for (let block = 0; block < materials.length; block++)
      if (materials[block] === material && random.uniform() * population < MOST_POINTS)
        points.push(features.map((feature) => feature[block]));
  // A material that training never shows may still appear in an unseen realization, and needs a destination.
  if (points.length === 0) points.push(axes.map(() => 0));
  if (asBands)
    return {
      mean: [0],
      deviation: [1],
      centroids: bandCentroids(points.flat(), count).map((value) => [value]),
    };

  const mean = axes.map((_, axis) => sum(points.map((point) => point[axis])) / points.length);
  const deviation = mean.map((centre, axis) => {
    const spread = Math.sqrt(sum(points.map((point) => pow(point[axis] - centre, 2))) / points.length);
    return spread > LEAST_DEVIATION * Math.abs(centre) ? spread : 1;
  });
  const standardised = points.map((point) =>
    point.map((value, axis) => (value - mean[axis]) / deviation[axis]),
  );
  const { centroids } = kMeansBy(labelFromLast, standardised, count, seed);
  return { mean, deviation, centroids: centroids.sort((a, b) => sum(a) - sum(b)) };
}

/** The cluster of each block, counted through the materials in order and starting at `first`. */
export function classifyBlocks(
  input: ClusterInput,
  byMaterial: MaterialClusters[],
  first: number,
): Uint16Array {
  const offsets = byMaterial.map(
    (_, m) => first + sum(byMaterial.slice(0, m).map((c) => c.centroids.length)),
  );
  const { features, material } = input;
  const point = new Float64Array(features.length);
  const nearest = byMaterial.map(({ centroids }) => new NearestCentroid(centroids));
  const lastFound = new Int32Array(byMaterial.length);
  const clusters = new Uint16Array(material.length);
  for (let block = 0; block < clusters.length; block++) {
    const blockMaterial = material[block];
    const { mean, deviation } = byMaterial[blockMaterial];
    for (let axis = 0; axis < point.length; axis++)
      point[axis] = (features[axis][block] - mean[axis]) / deviation[axis];
    lastFound[blockMaterial] = nearest[blockMaterial].find(point, lastFound[blockMaterial]);
    clusters[block] = offsets[blockMaterial] + lastFound[blockMaterial];
  }
  return clusters;
}
