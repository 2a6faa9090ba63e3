/** Reads the ground as surveyed, from a DXF drawing or a table of points. */

import { InputError } from "../core/errors";
import type { Xyz } from "../core/plan/plan";
import type { BlockModel } from "../deposit/block-model";
import type { ReadOptions } from "../deposit/source";
import type { Survey } from "../deposit/survey";
import type { LoadedBlockModel } from "./block-model/loaded";
import { METRES, metresPerUnit } from "./block-model/units";
import { isDxf, readDxf } from "./dxf";
import { readPoints } from "./points";
import { openFile, readText } from "./text";

/** By $INSUNITS. Other values are mostly a drawing program's default, and say nothing. */
const DXF_UNITS: Record<number, "ft" | "m"> = { 2: "ft", 6: "m" };
/** A string gets this many points for each block that it crosses, so that the triangles follow it. */
const POINTS_PER_BLOCK = 4;

const scaled = (points: Xyz[], scale: Xyz): Xyz[] =>
  points.map((point) => point.map((length, axis) => length * scale[axis]) as Xyz);

async function triangulated(points: Xyz[]): Promise<Survey> {
  const { default: Delaunator } = await import("delaunator");
  return { points, corners: Delaunator.from(points).triangles };
}

/** A string with more points along it. One that is far longer than the model gets no more than a diagonal would. */
function dense(string: Xyz[], { grid: { blockSize, size } }: BlockModel): Xyz[] {
  return string.flatMap((from, index) => {
    const to = string[index + 1] ?? from;
    const blocks =
      (Math.abs(to[0] - from[0]) + Math.abs(to[1] - from[1])) / Math.min(blockSize[0], blockSize[1]);
    const count = Math.max(1, Math.ceil(POINTS_PER_BLOCK * Math.min(blocks, size[0] + size[1])));
    return Array.from(
      { length: count },
      (_, step) => from.map((start, axis) => start + ((to[axis] - start) * step) / count) as Xyz,
    );
  });
}

async function isDrawing(file: string): Promise<boolean> {
  const { head, close } = await openFile(file);
  close();
  if (/^(AutoCAD Binary DXF|AC10\d\d)/.test(head.toString("latin1")))
    throw new InputError("This is a binary DXF or a DWG file. Save it as ASCII DXF.", { file });
  // A byte-order mark, and the zero bytes of UTF-16, are not part of the text.
  return isDxf(
    head
      .toString("latin1")
      .replace(/[^\n\r -~]/g, "")
      .replace(/\r\n?/g, "\n"),
  );
}

/** A surface in metres. Its unit is `lengthUnit`, or else what the file says, or else that of the block model's file. */
export async function readSurvey(
  file: string,
  lengthUnit: ReadOptions["lengthUnit"],
  model: BlockModel & Partial<LoadedBlockModel>,
  warn: (message: string) => void,
): Promise<Survey> {
  const usual = model.metresPerUnit ?? [1, 1, 1];
  if (!(await isDrawing(file))) {
    const { table, points } = await readPoints(file, { lengthUnit }, warn);
    const stated = metresPerUnit(table);
    return triangulated(scaled(points, lengthUnit || stated.some((metres) => metres !== 1) ? stated : usual));
  }
  const { faces, strings, units = 0 } = readDxf(await readText(file), file);
  const unit = lengthUnit ?? DXF_UNITS[units];
  // DXF does not tell the survey foot from the international one, and the block model does.
  const isAsModel = !unit || (!lengthUnit && unit === "ft" && model.metresPerUnit);
  const scale: Xyz = isAsModel ? usual : [METRES[unit], METRES[unit], METRES[unit]];
  const triangles = faces.flatMap((face) =>
    face.slice(2).flatMap((corner, at) => [face[0], face[at + 1], corner]),
  );
  if (triangles.length > 0) return { points: scaled(triangles, scale), corners: [...triangles.keys()] };
  const points = strings.flatMap((string) => dense(scaled(string, scale), model));
  if (points.length > 0) return triangulated(points);
  throw new InputError(
    "The drawing has no triangles, strings or points. Export the surface as 3D faces, and explode any blocks or meshes.",
    { file },
  );
}
