import { InputError } from "../core/errors";
import { centroidOf } from "../deposit/block-model";
import type { Case } from "./case";
import { Orebody } from "./orebody";

/** One block in one realization. */
export interface BlockRow {
  mine: string;
  /** The centroid, in the block model's coordinates. */
  x: number;
  y: number;
  z: number;
  tonnes: number;
  material: string;
  /** Its position, from 0, among a period's `destinations`. */
  cluster: number;
  /** By the case's name for each grade, in the unit that the case gives. */
  grades: Record<string, number>;
}

/** Every block of a realization (counted from 1), or of the model of the training realizations' mean grades. */
export function blockRows(source: Case, realization: number | "mean"): BlockRow[] {
  const count = source.training.length + source.heldOut.length;
  if (realization !== "mean" && !(Number.isInteger(realization) && realization >= 1 && realization <= count))
    throw new InputError(`There is no realization ${realization}. Use 1 to ${count}, or "mean".`);
  const { amounts, cluster } =
    realization === "mean" ? source.averageScenario() : source.scenario(realization);
  const tonnes = source.tonnesInGround({ amounts });
  const materials = source.clusters.flatMap(({ material, centroids }) => centroids.map(() => material));
  return source.mines.flatMap(({ name, model, firstBlock, orebody }) => {
    const grades =
      realization === "mean"
        ? new Orebody(source.spec, orebody.mine, orebody.averageModel(), name, 1).grades(0)
        : orebody.grades(realization - 1);
    return Array.from({ length: model.blockCount }, (_, block) => {
      const [x, y, z] = centroidOf(model, block);
      const blockCluster = cluster[firstBlock + block];
      const row = {
        mine: name,
        x,
        y,
        z,
        tonnes: tonnes[firstBlock + block],
        material: materials[blockCluster],
        cluster: blockCluster,
      };
      return { ...row, grades: Object.fromEntries(grades.map(([grade, values]) => [grade, values[block]])) };
    });
  });
}
