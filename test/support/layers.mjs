/** Small mines of flat benches, each of which needs the whole bench above it. Blocks weigh 100 t, and copper sells for 100. */
import { nodesOf } from "../../dist/core/model/tree.js";

/** A mill that overflows to a pile, and that to a dump. */
export const plants = ({ revenue = "copper * cu", cost = "0.1 * tonnes", max = 1e4, pile = 1e4 } = {}) => [
  {
    name: "mill",
    kind: "processor",
    accepts: ["rock"],
    revenue,
    cost,
    targets: [{ attribute: "tonnes", max }],
    overflowTo: "pile",
  },
  {
    name: "pile",
    kind: "stockpile",
    accepts: ["rock"],
    sendsTo: ["mill"],
    targets: [{ attribute: "tonnes", max: pile }],
    overflowTo: "dump",
  },
  { name: "dump", kind: "dump", accepts: ["rock"] },
];

/** `benches` hold each block's columns, from the top down. By default one bench can be dug a year. */
export const layers = (benches, changes = {}, mine = {}) => ({
  name: "layers",
  periods: benches.length,
  discountRate: 0.1,
  prices: { copper: 100 },
  mines: [
    {
      name: "pit",
      deposit: {
        blockSize: [1, 1, benches[0].length],
        blocks: benches.flatMap((blocks, depth) =>
          blocks.map((columns, ix) => ({ ix, iy: 0, iz: benches.length - 1 - depth, ...columns })),
        ),
      },
      tonnes: 100,
      grades: { cu: { column: "CU", unit: "%" } },
      slope: { angle: 45, benches: 1 },
      cost: benches.length > 1 ? "0.1 * tonnes" : 0,
      targets: [{ attribute: "tonnes", max: 100 * benches[0].length, surplusCost: 100 }],
      ...mine,
    },
  ],
  locations: plants(),
  ...changes,
});

/**
 * Each period, and each band of its cut-off rule, in which a cluster goes to a worse place than one of its material that is
 * worth less. `worthOf` is given a centroid by attribute, and may return several worths, which must all be as high.
 */
export function outOfOrder(plan, worthOf, places = ["dump", "pile", "mill"]) {
  const clusters = plan.clusters.flatMap(({ material, attributes, mean, deviation, centroids }) =>
    centroids.map((centroid) => ({
      material,
      worths: [
        worthOf(
          Object.fromEntries(
            attributes.map((name, axis) => [name, mean[axis] + deviation[axis] * centroid[axis]]),
          ),
        ),
      ].flat(),
    })),
  );
  const isRicher = (a, b) =>
    a.material === b.material && a.worths.every((worth, index) => worth > b.worths[index]);
  return nodesOf(plan.root)
    .flatMap(({ periods }) => periods)
    .flatMap(({ period, byPrice, ...own }) =>
      [own, ...(byPrice?.bands ?? [])].flatMap(({ destinations }) =>
        clusters.flatMap((a, richer) =>
          clusters.flatMap((b, poorer) =>
            isRicher(a, b) && places.indexOf(destinations[richer]) < places.indexOf(destinations[poorer])
              ? `period ${period}: ${richer} to ${destinations[richer]}, ${poorer} to ${destinations[poorer]}`
              : [],
          ),
        ),
      ),
    );
}
