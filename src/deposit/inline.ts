import { z } from "zod";
import { InputError } from "../core/errors";
import type { Xyz } from "../core/plan/plan";
import { LIMITS } from "../support/limits";
import type { BlockAttribute, BlockModel } from "./block-model";

const cell = z.union([z.number(), z.string()]);
const index = z.int().nonnegative();
const metres = z.number().positive();

/** Blocks written out in the case itself, for examples small enough to work by hand. */
export const inlineDepositSchema = z.strictObject({
  blockSize: z.tuple([metres, metres, metres]),
  blocks: z
    .array(z.object({ ix: index, iy: index, iz: index }).catchall(z.union([cell, z.array(cell).min(1)])))
    .min(1)
    .describe(
      "Zero-based indices (iz rises upward), and each column's value or its list over the realizations",
    ),
});

export function inlineBlockModel({ blockSize, blocks }: z.output<typeof inlineDepositSchema>): BlockModel {
  const rows = blocks.toSorted((a, b) => a.iz - b.iz || a.iy - b.iy || a.ix - b.ix);
  const place = (row: (typeof rows)[number]): string => `The block at (${row.ix}, ${row.iy}, ${row.iz})`;
  const duplicate = rows.find((row, i) => i > 0 && place(row) === place(rows[i - 1]));
  if (duplicate) throw new InputError(`${place(duplicate)} is listed twice. Remove one.`);
  const axes = ["ix", "iy", "iz"] as const;
  const size = axes.map((axis) => rows.reduce((most, row) => Math.max(most, row[axis] + 1), 0)) as Xyz;
  if (size[0] * size[1] * size[2] > LIMITS.gridCells)
    throw new InputError(`A grid of ${size.join(" x ")} cells is too large. Give indices, not coordinates.`);

  const names = [...new Set(rows.flatMap(Object.keys))].filter((name) => !/^i[xyz]$/.test(name));
  const listsOf = (name: string): (string | number)[][] => rows.map((row) => [row[name] ?? []].flat());
  const realizations = names.flatMap(listsOf).reduce((most, list) => Math.max(most, list.length), 1);
  const attributes = names.map((name): [string, BlockAttribute] => {
    const lists = listsOf(name);
    const invalid = lists.findIndex((list) => list.length !== 1 && list.length !== realizations);
    if (invalid >= 0)
      throw new InputError(
        `${place(rows[invalid])} has ${lists[invalid].length} values of ${name}. Give one, or one per realization (${realizations}).`,
      );
    const isText = lists.flat().some((value) => typeof value === "string");
    const labels = isText ? [...new Set(lists.flat().map(String))].sort() : undefined;
    const values = Array.from({ length: lists.some((list) => list.length > 1) ? realizations : 1 }, (_, r) =>
      Float64Array.from(
        lists,
        (list) => labels?.indexOf(String(list[r] ?? list[0])) ?? Number(list[r] ?? list[0]),
      ),
    );
    return [name, { values, labels }];
  });
  const [ix, iy, iz] = axes.map((axis) => Int32Array.from(rows, (row) => row[axis]));
  const grid = { size, blockSize, origin: blockSize.map((length) => length / 2) as Xyz };
  return {
    grid,
    blockCount: rows.length,
    ix,
    iy,
    iz,
    realizations,
    attributes: Object.fromEntries(attributes),
  };
}
