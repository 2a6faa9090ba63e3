import type { Labeller } from "../core/model/k-means";
import { squaredDistance } from "../core/model/k-means";

/** Twice a distance is four times its square. The rest is a margin for rounding. */
const TWICE_AS_FAR = 4.001;

/** Finds the nearest of some centroids. A tie goes to the first. */
export class NearestCentroid {
  private readonly coordinates: Float64Array;
  /** For each centroid: the others from the nearest on, and their squared distances. */
  private readonly others: Int32Array[];
  private readonly apart: Float64Array[];

  constructor(centroids: number[][]) {
    this.coordinates = Float64Array.from(centroids.flat());
    const apart = centroids.map((centroid) => centroids.map((other) => squaredDistance(centroid, other)));
    this.others = apart.map((row, centroid) =>
      Int32Array.from(row.keys())
        .filter((other) => other !== centroid)
        .sort((a, b) => row[a] - row[b]),
    );
    this.apart = this.others.map((others, centroid) =>
      Float64Array.from(others, (other) => apart[centroid][other]),
    );
  }

  /** A good `guess` saves time, as no centroid that is over twice as far from it as the point is can be nearer. */
  find(point: Float64Array, guess: number): number {
    const others = this.others[guess];
    const apart = this.apart[guess];
    let nearest = guess;
    let least = this.distance(point, guess);
    for (let rank = 0, reach = TWICE_AS_FAR * least; rank < others.length && apart[rank] <= reach; rank++) {
      const distance = this.distance(point, others[rank]);
      if (distance < least || (distance === least && others[rank] < nearest)) {
        least = distance;
        nearest = others[rank];
      }
    }
    return nearest;
  }

  private distance(point: Float64Array, centroid: number): number {
    let sum = 0;
    for (let axis = 0, at = centroid * point.length; axis < point.length; axis++, at++)
      sum += (this.coordinates[at] - point[axis]) * (this.coordinates[at] - point[axis]);
    return sum;
  }
}

/** The labels that trying every centroid would give, found faster by starting from each point's last label. */
export const labelFromLast: Labeller = (points, centroids, before = []) => {
  const [nearest, coordinates] = [new NearestCentroid(centroids), new Float64Array(points[0].length)];
  return points.map((point, index) => {
    for (let axis = 0; axis < coordinates.length; axis++) coordinates[axis] = point[axis];
    return nearest.find(coordinates, before[index] ?? 0);
  });
};
