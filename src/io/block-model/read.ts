import type { BlockAttribute, Xyz } from "../../deposit/block-model";
import type { ReadOptions } from "../../deposit/source";
import { readText } from "../text";
import type { LoadedBlockModel } from "./loaded";

export type { LoadedBlockModel };

/** Reads comma-separated X, Y, Z and attributes, with realizations as columns. */
export async function readBlockModel(
  file: string | string[],
  options: ReadOptions = {},
): Promise<LoadedBlockModel> {
  const [header, ...lines] = (await readText([file].flat()[0], options)).trim().split("\n");
  const rows = lines.map((line) => line.split(",").map(Number.parseFloat));
  rows.sort((a, b) => a[2] - b[2] || a[1] - b[1] || a[0] - b[0]);
  const levels = [0, 1, 2].map((axis) => [...new Set(rows.map((row) => row[axis]))].sort((a, b) => a - b));
  const origin = levels.map((level) => level[0]) as Xyz;
  const blockSize = options.blockSize ?? (levels.map((level) => level[1] - level[0]) as Xyz);
  const cell = (value: number, axis: number): number => Math.round((value - origin[axis]) / blockSize[axis]);
  const [ix, iy, iz] = [0, 1, 2].map((axis) => Int32Array.from(rows, (row) => cell(row[axis], axis)));
  const size = levels.map((level, axis) => cell(level[level.length - 1], axis) + 1) as Xyz;
  const attributes: Record<string, BlockAttribute> = {};
  header.split(",").forEach((column, index) => {
    if (index < 3) return;
    const name = column.replace(/\{\d+\}$|_\d+$/, "");
    attributes[name] ??= { values: [] };
    attributes[name].values.push(Float64Array.from(rows, (row) => row[index]));
  });
  return {
    grid: { size, blockSize, origin },
    blockCount: rows.length,
    ix,
    iy,
    iz,
    realizations: Math.max(...Object.values(attributes).map(({ values }) => values.length)),
    attributes,
    warnings: [],
    needsBlockSize: false,
    understood: { format: "comma-separated text", positions: "centroids", layout: "columns", columns: {} },
  };
}
