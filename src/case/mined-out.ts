/** A mine's `minedOut`: the ground that was dug before the plan begins. */

import type { z } from "zod";
import { InputError } from "../core/errors";
import type { Xyz } from "../core/plan/plan";
import { type BlockModel, gridToWorld, worldToGrid } from "../deposit/block-model";
import { openCells, withSharesLeft } from "../deposit/mined-out";
import { isOnCentre, type Survey, sharesUnder } from "../deposit/survey";
import { blocksWhere } from "./condition";
import type { dugSchema } from "./ground-schema";
import type { CaseSpec } from "./schema";
import { TypicalColumns } from "./typical-columns";

export type Dug = z.output<typeof dugSchema>;

/** Each entry of a mine's `minedOut`, with its place in the case. */
export function entriesOfMinedOut({ mines }: CaseSpec, mine: number): { dug: Dug; field: string }[] {
  const [{ minedOut = [] }, field] = [mines[mine], `mines[${mine}].minedOut`];
  return Array.isArray(minedOut)
    ? minedOut.map((dug, index) => ({ dug, field: `${field}[${index}]` }))
    : [{ dug: minedOut, field }];
}

/** The least and the most along one axis. */
const rangeOf = (points: Xyz[], axis: number): number[] =>
  [Math.min, Math.max].map((most) =>
    points.reduce((found, point) => most(found, point[axis]), points[0][axis]),
  );

const spanOf = (points: Xyz[], axes: number[]): string =>
  axes.map((axis) => `${"xyz"[axis]} = ${rangeOf(points, axis).map(Math.round).join(" to ")}`).join(" and ");

/** What a surface in world coordinates leaves of each block. One that misses the model is refused. */
function sharesBySurface(model: BlockModel, { points, corners }: Survey, field: string): Float64Array {
  const { grid } = model;
  const inCells = points.map((point) => worldToGrid(grid, point));
  const { shares, reached } = sharesUnder(model, { points: inCells, corners });
  const box = [0, 1, 2, 3].map((corner) =>
    gridToWorld(grid, ...(grid.size.map((cells, axis) => ((corner >> (axis % 2)) & 1) * cells - 0.5) as Xyz)),
  );
  const refuse = (problem: string, axes: number[], cure: string): never => {
    throw new InputError(
      `The surface ${problem}: it spans ${spanOf(points, axes)} m, and the model ${spanOf(box, axes)} m. ${cure}`,
      { field },
    );
  };
  if (reached === 0)
    refuse(
      "misses the block model",
      [0, 1],
      "Export both in one system of coordinates and one unit, with x to the east.",
    );
  const cure = "Check that z is an elevation, from the same datum and in the same unit.";
  if (rangeOf(inCells, 2)[0] > grid.size[2]) refuse("lies above the block model", [2], cure);
  if (shares.every((share) => share === 0)) refuse("lies below the block model", [2], cure);
  return shares;
}

/** What is left of each block when some columns are dug down to their floors. */
export function sharesByFloors(model: BlockModel, floors: Xyz[], field: string): Float64Array {
  const { grid, blockCount, ix, iy, iz } = model;
  const [nx, ny] = grid.size;
  const levels = new Float64Array(nx * ny).fill(Number.POSITIVE_INFINITY);
  for (const [index, floor] of floors.entries()) {
    const [x, y, level] = worldToGrid(grid, floor);
    if (!isOnCentre(x) || !isOnCentre(y) || Math.min(x, y, nx - 1 - x, ny - 1 - y) < -0.5)
      throw new InputError(
        `(${floor[0]}, ${floor[1]}) is not the middle of a column of blocks, so these floors are of another grid. Use the block model that they were made for, or give a "surface".`,
        { field: `${field}.floors[${index}]` },
      );
    const column = Math.round(x) + nx * Math.round(y);
    levels[column] = Math.min(levels[column], level);
  }
  return new Float64Array(blockCount).map((_, block) =>
    Math.max(0, Math.min(1, levels[ix[block] + nx * iy[block]] - iz[block] + 0.5)),
  );
}

function warningsOf(model: BlockModel): string[] {
  const { ix, iy, iz, blockCount, standing, whole } = model;
  if (blockCount === whole?.blockCount)
    return standing ? [] : ["minedOut takes nothing from the model. It must hold where the rock is gone."];
  const isOpen = openCells(model);
  const roofs = iz.filter((z, block) => isOpen?.(ix[block], iy[block], z - 1)).length;
  return roofs > 0
    ? [
        `In ${roofs} places minedOut takes ground from under standing rock. That is taken for a void, which costs nothing to dig.`,
      ]
    : [];
}

/** A mine's block model less its `minedOut`. `surveyOf` reads the file of a surface. */
export async function withoutMinedOut<Model extends BlockModel>(
  spec: CaseSpec,
  mine: number,
  model: Model,
  surveyOf: (dug: Extract<Dug, { surface: string }>) => Promise<Survey>,
): Promise<{ model: Model; warnings: string[] }> {
  const entries = entriesOfMinedOut(spec, mine);
  if (entries.length === 0) return { model, warnings: [] };
  const left = new Float64Array(model.blockCount).fill(1);
  for (const { dug, field } of entries) {
    const shares =
      typeof dug === "string"
        ? blocksWhere(new TypicalColumns(model, 1), dug, field, spec).map((isGone) => 1 - isGone)
        : "floors" in dug
          ? sharesByFloors(model, dug.floors, field)
          : sharesBySurface(model, await surveyOf(dug), `${field}.surface`);
    for (const [block, share] of shares.entries()) left[block] = Math.min(left[block], share);
  }
  const rest = withSharesLeft(model, left);
  if (rest.blockCount === 0)
    throw new InputError("Every block is mined out. The condition must hold where the rock is gone.", {
      field: `mines[${mine}].minedOut`,
    });
  return { model: rest, warnings: warningsOf(rest) };
}
