/** A UBC-GIF model is a bare list of values. Its grid is in a mesh file, and its order is not GSLIB's. */
import { readdir, stat } from "node:fs/promises";
import { basename, dirname, join } from "node:path";
import { InputError } from "../../../core/errors";
import type { Xyz } from "../../../core/plan/plan";
import { readText } from "../../text";
import type { DeclaredGrid } from "../header";
import type { Reading } from "../table";
import { dimensions } from "../wording";

const MESH = /\.(msh|mesh)$|^mesh.*\.txt$/i;
const MODEL = /\.(mod|model|den|sus|con|chg)(\.gz)?$/i;
/** In bytes. Other programs keep far larger meshes under the same extension. */
const LARGEST_MESH = 1e6;
const ORDER = "z fastest from the top, then x, then y";

interface Mesh {
  name: string;
  size: Xyz;
  /** The south-west corner at the top. */
  corner: Xyz;
  /** Along each axis, the different widths of the cells. */
  widths: number[][];
}

const stemOf = (name: string): string => name.toLowerCase().replace(/(\.[^.]*)?(\.gz)?$/, "");

/** The meshes that a file may belong to: the one of its name, or else any that no other model is named after. */
async function meshesBeside(file: string): Promise<string[]> {
  const own = basename(file);
  const others = (await readdir(dirname(file)).catch((): string[] => []))
    .filter((name) => name !== own)
    .sort();
  const meshes = others.filter((name) => MESH.test(name));
  const namesake = meshes.filter((name) => stemOf(name) === stemOf(own));
  const isTaken = (mesh: string): boolean =>
    others.some((name) => name !== mesh && stemOf(name) === stemOf(mesh));
  return namesake.length > 0 ? namesake : meshes.filter((mesh) => MODEL.test(own) || !isTaken(mesh));
}

/** The grid of a list of values, if a UBC mesh beside it gives one. */
export async function gridOfMesh({ file, options, warn }: Reading): Promise<DeclaredGrid | undefined> {
  const read = async (name: string): Promise<Mesh[]> => {
    const path = join(dirname(file), name);
    return (await stat(path)).size > LARGEST_MESH ? [] : parseMesh(name, await readText(path));
  };
  const meshes = (
    await Promise.all((await meshesBeside(file)).map((name) => read(name).catch(() => [])))
  ).flat();
  const fitting = meshes.filter(({ size }) => !options.grid || size.join() === options.grid.join());
  const [mesh = meshes[0]] = fitting;
  const isNamesake = mesh && stemOf(mesh.name) === stemOf(basename(file));
  const rename = "If it is a UBC model, put its mesh beside it, under the same name with .msh.";
  if (!isNamesake && (fitting.length !== 1 || (options.grid && !MODEL.test(file)))) {
    if (fitting.length > 0 || MODEL.test(file)) {
      const doubt = `A UBC model lists its cells ${ORDER}. ${rename}`;
      if (!options.grid)
        throw new InputError(`The file gives no grid. ${doubt} Otherwise give \`grid\` (--grid).`, { file });
      warn(`The values were taken x fastest, then y, then z. ${doubt}`);
    }
    return undefined;
  }
  const { name, size, corner, widths } = mesh;
  if (fitting.length === 0)
    throw new InputError(
      `Its UBC mesh, ${name}, has ${dimensions(size)} cells. Leave \`grid\` (--grid) out.`,
      { file },
    );
  const uneven = widths.findIndex((some) => some.length > 1);
  if (uneven >= 0)
    throw new InputError(
      `The cells of its UBC mesh, ${name}, differ in width along ${"xyz"[uneven]}, as padding cells do. Export the regular core of the mesh alone.`,
      { file },
    );
  if (!isNamesake) warn(`The values were taken as a UBC model on the mesh ${name}: ${ORDER}.`);
  const blockSize = widths.map(([width]) => width) as Xyz;
  const [x, y, top] = corner;
  const origin: Xyz = [x + blockSize[0] / 2, y + blockSize[1] / 2, top - (size[2] - 0.5) * blockSize[2]];
  return { size, blockSize, origin, order: "-Z+X+Y", source: `the UBC mesh ${name}` };
}

/** The counts of cells, the corner, and then every cell's width along each axis. `4*25` is four cells of 25. */
function parseMesh(name: string, text: string): Mesh[] {
  const words = text
    .replace(/!.*/g, "")
    .replace(/\s*\*\s*/g, "*")
    .trim()
    .split(/[\s,]+/);
  const [size, corner] = [0, 3].map((at) => words.slice(at, at + 3).map(Number) as Xyz);
  const runs = words.slice(6).map((word) => (word.includes("*") ? word : `1*${word}`).split("*").map(Number));
  const widths = size.map((count) => {
    const found = new Set<number>();
    let left = count;
    while (left > 0 && runs.length > 0) {
      const [cells, width] = runs.shift() as number[];
      found.add(width);
      left -= cells;
    }
    return left === 0 ? [...found] : [];
  });
  const isMesh =
    widths.length === 3 && widths.every((some) => some.length > 0 && some.every((width) => width > 0));
  return isMesh && runs.length === 0 && corner.every(Number.isFinite) ? [{ name, size, corner, widths }] : [];
}
