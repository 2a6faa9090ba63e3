import type { Xyz } from "../../../core/plan/plan";
import { type Header, mayBeBlockSize, withoutTrailingBlanks } from "../header";
import { isNumber, NumberReader } from "../numbers";
import { findPositions } from "../vocabulary";

/** A face may be this share of a block from its place, for rounding in the file. */
const TOLERANCE = 0.02;

/**
 * Micromine puts up to three rows under its header: the fields' types, then the first parent's centroid and size along
 * each axis in turn, then the rotation.
 */
export function withMicromineRows(
  header: Header,
  cells: string[][],
  warn: (message: string) => void,
): Header {
  const [centres, sizes] = (["coordinate", "size"] as const).map(
    (kind) => findPositions(header.names, kind) as number[],
  );
  if (centres.some((column) => column === undefined)) return header;
  if (!sizes.every((column) => header.names[column]?.startsWith("_"))) return header;
  const lines = cells.flatMap((row, line) => (line >= header.lineCount && row.some(isNumber) ? line : []));
  const rows = lines.map((line) =>
    withoutTrailingBlanks(cells[line]).map((cell) =>
      isNumber(cell) ? new NumberReader().readSpelled(cell, 0) : Number.NaN,
    ),
  );
  const blocks = rows.slice(2).filter((row) => sizes.every((column) => row[column] > 0));
  if (blocks.length === 0) return header;
  const [least, most] = [Math.min, Math.max].map((end) =>
    sizes.map((column) => end(...blocks.map((row) => row[column]))),
  );
  const faceOf = (row: number[], axis: number): number => row[centres[axis]] - row[sizes[axis]] / 2;
  const isBlock = (row: number[]): boolean =>
    sizes.every((column, axis) => {
      const steps = (faceOf(row, axis) - faceOf(blocks[0], axis)) / Math.min(least[axis], row[column]);
      return row[column] > 0 && Math.abs(steps - Math.round(steps)) <= TOLERANCE;
    }) && !rows.some((other) => other !== row && centres.every((column) => other[column] === row[column]));

  const [origins, next] = rows;
  const size: Xyz = [origins[1], origins[3], origins[5]];
  const holdsBlocks = size.every((length, axis) => length >= (1 - TOLERANCE) * most[axis]);
  if (!mayBeBlockSize(size) || !holdsBlocks || isBlock(origins)) return header;
  const angles = !sizes.every((column) => next[column] > 0) ? next : undefined;
  // No rotation is written as angles of 0, or as a matrix of ones and zeros.
  if (angles?.some((value) => value && value !== 1))
    warn(
      `Line ${lines[1] + 1} gives a rotation (${angles.filter(Number.isFinite).join(", ")}), which was not used. World coordinates ` +
        "show their own rotation. If these are the model's own, give `rotation` and `origin`.",
    );
  return {
    ...header,
    format: `${header.format}, with Micromine's row of origins`,
    lineCount: lines[angles ? 1 : 0] + 1,
    parents: { size, corner: size.map((length, axis) => origins[2 * axis] - length / 2) as Xyz },
  };
}
