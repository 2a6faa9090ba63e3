import type { Case } from "../case/case";
import type { Plan } from "../core/plan/plan";
import { edgesOf } from "../deposit/bands";

/** The longest formula that a band's name repeats. */
const MOST_LETTERS = 12;

/** Each cluster's material and centroid, on at most so many attributes, or each band's range. */
export function namesOfClusters(
  { spec }: Case,
  { clusters }: Plan,
  most = Number.POSITIVE_INFINITY,
): string[] {
  return clusters.flatMap((group) => {
    const { mine, material, attributes, mean, deviation, centroids } = group;
    const { cutOffOn, cutOffUnit } = spec.mines.find(({ name }) => name === mine) ?? {};
    const name = material + (spec.mines.length > 1 ? ` of ${mine}` : "");
    if (cutOffOn === undefined)
      return centroids.map((centroid) => {
        const grades = centroid
          .slice(0, most)
          .map(
            (value, axis) =>
              `${attributes[axis]} ${Number((mean[axis] + value * deviation[axis]).toPrecision(3))}`,
          );
        return grades.length > 0 ? `${name} at ${grades.join(", ")}` : name;
      });
    const edges = edgesOf(group);
    const [before, after] = cutOffUnit
      ? ["", ` ${cutOffUnit}`]
      : [cutOffOn.length > MOST_LETTERS ? "" : `${cutOffOn} `, ""];
    return centroids.map((_, band) => {
      const [from, below] = [edges[band - 1], edges[band]];
      const range =
        from === undefined ? `under ${below}` : below === undefined ? `from ${from}` : `${from} to ${below}`;
      return edges.length > 0 ? `${name}, ${before}${range}${after}` : name;
    });
  });
}
