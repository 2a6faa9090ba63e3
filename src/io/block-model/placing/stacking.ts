import type { InputError } from "../../../core/errors";
import { type BlockLayout, centroidOf } from "../../../deposit/block-model";
import { LIMITS } from "../../../support/limits";
import { MOST_CODES } from "../column";
import type { Table } from "../table";
import { counted, naturalOrder, withCommas } from "../wording";
import type { Positions } from "./positions";

/** The blocks of a file, and the row that holds each in each realization that has rows of its own. */
export interface Stack {
  layout: BlockLayout;
  layers: Int32Array[];
  /** Whether a column numbers the layers. Otherwise they follow one another. */
  isNumbered: boolean;
}

/** The realizations that have rows of their own. */
interface Layers {
  names: string[];
  of(row: number): number;
}

const SAME_BLOCKS = "Export the same blocks in every realization";

/** Sorts the blocks by cell, and checks that each realization has each block exactly once. */
export function stackRows(table: Table, positions: Pick<Positions, "grid" | "cells">): Stack {
  const { cells } = positions;
  const { layout, blockOfCell } = findBlocks(table, positions);
  const { blockCount } = layout;
  const placed = cells.reduce((count, cell) => count + Number(cell >= 0), 0);
  const numbered = numberedLayers(table, placed > blockCount);
  const layers = numbered ?? consecutiveLayers(placed, blockCount);
  checkSize(table, blockCount, layers.names.length);
  const where = (block: number, row: number): string =>
    table.keys.length > 0
      ? table.keys.map((key) => `${table.column(key).name} ${table.column(key).numberAt(row)}`).join(", ")
      : centroidOf(layout, block).join(", ");
  const rows = layers.names.map(() => new Int32Array(blockCount).fill(-1));
  for (let row = 0; row < cells.length; row++) {
    if (cells[row] < 0) continue;
    const block = blockOfCell[cells[row]];
    const layer = layers.of(row);
    if (rows[layer][block] >= 0) {
      const within = numbered ? ` of realization ${layers.names[layer]}` : "";
      const problem = `Duplicate block${within}: ${where(block, row)} is also on line ${table.lineOf(rows[layer][block])}.`;
      throw table.error(
        `${problem} ${adviceOnDuplicates(table, numbered ? 0 : placed - blockCount, blockCount)}`,
        row,
      );
    }
    rows[layer][block] = row;
  }
  rows.forEach((layer, index) => {
    const block = layer.indexOf(-1);
    if (block < 0) return;
    const other = rows.findIndex((some) => some[block] >= 0);
    const lacking = layer.filter((row) => row < 0).length;
    throw table.error(
      `The realizations disagree on their blocks: ${where(block, rows[other][block])} is in realization ` +
        `${layers.names[other]}, but not in ${layers.names[index]}, which lacks ${withCommas(lacking)} of ` +
        `${counted(blockCount, "block")}. ${SAME_BLOCKS}, and check that the file is not truncated.`,
      rows[other][block],
    );
  });
  return { layout, layers: rows, isNumbered: numbered !== undefined };
}

/** A file pasted below itself has every block twice, and is no simulation. */
export function repeatedFileError(table: Table, { layers }: Stack): InputError {
  const block = layers[0].indexOf(layers[0].reduce((a, b) => Math.min(a, b)));
  return table.error(
    `Duplicate blocks: this row repeats line ${table.lineOf(layers[0][block])}, and all the others are repeated too, ` +
      "with the same values. Delete the copies.",
    layers[1][block],
  );
}

function findBlocks(
  table: Table,
  { grid, cells }: Pick<Positions, "grid" | "cells">,
): { layout: BlockLayout; blockOfCell: Int32Array } {
  const [nx, ny, nz] = grid.size;
  const blockOfCell = new Int32Array(nx * ny * nz);
  const found: number[] = [];
  for (let row = 0; row < cells.length && found.length <= LIMITS.blocks; row++)
    if (cells[row] >= 0 && blockOfCell[cells[row]]++ === 0) found.push(cells[row]);
  if (found.length > LIMITS.blocks)
    throw table.error(
      `There are more than the limit of ${withCommas(LIMITS.blocks)} blocks. Crop or reblock the model.`,
    );
  const filled = Int32Array.from(found).sort();
  filled.forEach((cell, block) => {
    blockOfCell[cell] = block;
  });
  const ix = filled.map((cell) => cell % nx);
  const iy = filled.map((cell) => Math.floor(cell / nx) % ny);
  const iz = filled.map((cell) => Math.floor(cell / (nx * ny)));
  return { layout: { grid, blockCount: filled.length, ix, iy, iz }, blockOfCell };
}

/** Undefined if there is no realization column, or if the column so named turns out to hold values. */
function numberedLayers(table: Table, blocksRepeat: boolean): Layers | undefined {
  if (table.roles.realization === undefined) return undefined;
  const column = table.column(table.roles.realization);
  const isMapped = Object.keys(table.reading.options.columns ?? {}).some((key) => /^realization$/i.test(key));
  const keyOf = column.firstWord
    ? (row: number) => column.textAt(row)
    : (row: number) => column.numberAt(row);
  const keys = new Set<string | number>();
  for (let row = 0; row < table.rows && keys.size <= MOST_CODES; row++) keys.add(keyOf(row));
  const holdsFractions = [...keys].some((key) => typeof key === "number" && key % 1 > 0);
  if (!isMapped && (holdsFractions || (!blocksRepeat && keys.size > 1))) return undefined;
  if (keys.has("") || keys.has(Number.NaN)) {
    let row = 0;
    while (keyOf(row) !== "" && !Number.isNaN(keyOf(row))) row++;
    throw table.error(`${column.name} is missing. Give every row its realization.`, row);
  }
  const sorted = [...keys].sort((a, b) => naturalOrder(String(a), String(b)));
  const layerOf = new Map(sorted.map((key, layer) => [key, layer]));
  return { names: sorted.map(String), of: (row) => layerOf.get(keyOf(row)) ?? 0 };
}

/** Must be asked about the placed rows in order. */
function consecutiveLayers(placed: number, blockCount: number): Layers {
  const count = placed % blockCount === 0 ? placed / blockCount : 1;
  let asked = 0;
  return {
    names: Array.from({ length: Math.min(count, LIMITS.realizations + 1) }, (_, layer) => String(layer + 1)),
    of: () => (count === 1 ? 0 : Math.floor(asked++ / blockCount)),
  };
}

function checkSize(table: Table, blockCount: number, layers: number): void {
  if (layers > LIMITS.realizations)
    throw table.error(
      `There are more than the limit of ${withCommas(LIMITS.realizations)} realizations. Export fewer, or check the grid.`,
    );
  if (blockCount * layers > LIMITS.values)
    throw table.error(`The realizations disagree on their blocks. ${SAME_BLOCKS}.`);
}

function adviceOnDuplicates(table: Table, repeats: number, blockCount: number): string {
  if (repeats < 2 || repeats < blockCount / 4)
    return `Keep one row for each block${repeats > 1 ? ` (${repeats} rows are repeats)` : ""}.`;
  const flat = table.keys.length < 3 ? "the column for z, or " : "";
  return (
    `${withCommas(repeats)} rows are repeats. Name ${flat}the realization column in \`columns\`. If realizations follow ` +
    `one another, they disagree on their blocks or the file is truncated. ${SAME_BLOCKS}.`
  );
}
