import { readdir } from "node:fs/promises";
import { basename, dirname, join } from "node:path";
import { InputError } from "../../../core/errors";
import type { Xyz } from "../../../core/plan/plan";
import { readText } from "../../text";
import { type DeclaredGrid, isPlaceholder } from "../header";
import type { Reading } from "../table";
import { dimensions } from "../wording";
import { isCount, leadingNumbers } from "./gslib";

/** The grid in a GSLIB file's header, completed or corrected from the parameter file of the program that wrote it. */
export async function withParameterFile(
  inHeader: DeclaredGrid | undefined,
  { file, options, warn }: Reading,
): Promise<DeclaredGrid | undefined> {
  const size = options.grid ?? inHeader?.size;
  const isSure = inHeader?.blockSize && !isPlaceholder(inHeader.blockSize) && inHeader.source !== "the title";
  if (size && options.blockSize) return inHeader;
  const isNeeded = !size || !(options.blockSize ?? inHeader?.blockSize);
  const found = await findParameterGrid(file).catch((error) =>
    isNeeded ? Promise.reject(error) : undefined,
  );
  if (!found?.blockSize || (size && size.join() !== found.size.join())) return inHeader;
  const stated = inHeader?.blockSize;
  const keepsHeader = isSure || (stated && isPlaceholder(found.blockSize));
  if (stated && stated.join() !== found.blockSize.join())
    warn(
      `The two files disagree on the block size: ${inHeader.source} says ${dimensions(stated)}, and ${found.source} says ` +
        `${dimensions(found.blockSize)}. The ${keepsHeader ? "first" : "second"} was taken. If that is wrong, give \`blockSize\`.`,
    );
  return keepsHeader ? inHeader : { ...found, realizations: inHeader?.realizations ?? found.realizations };
}

/** The grid in a `.par` file beside an output file, which either names it or shares its name. */
async function findParameterGrid(file: string): Promise<DeclaredGrid | undefined> {
  const output = basename(file).toLowerCase().replace(/\.gz$/, "");
  const stem = (name: string): string => name.toLowerCase().replace(/\.[^.]*$/, "");
  const neighbours = await readdir(dirname(file)).catch((): string[] => []);
  const naming: DeclaredGrid[] = [];
  let namesake: DeclaredGrid | undefined;
  for (const name of neighbours.filter((other) => /\.par$/i.test(other)).sort()) {
    const lines = (await readText(join(dirname(file), name)).catch(() => "")).split("\n");
    const grid = gridInParameters(lines, name);
    if (!grid) continue;
    if (
      lines.some((line) =>
        line
          .toLowerCase()
          .split(/[\s\\/"']/)
          .includes(output),
      )
    )
      naming.push(grid);
    else if (stem(name) === stem(output)) namesake = grid;
  }
  const shape = ({ size, blockSize, origin }: DeclaredGrid): string => [size, blockSize, origin].join();
  const other = naming.find((grid) => shape(grid) !== shape(naming[0]));
  if (other)
    throw new InputError(
      `${naming[0].source} and ${other.source} both name this file, with different grids. ` +
        "Give `grid` and `blockSize` (--grid, --block-size).",
      { file },
    );
  return naming[0] ?? namesake;
}

/** Every GSLIB program has three lines of `n first size`, and the simulators put their count above. */
function gridInParameters(lines: string[], source: string): DeclaredGrid | undefined {
  const rows = lines.filter((line) => line.trim()).map(leadingNumbers);
  const isAxis = (row?: number[]): boolean => row?.length === 3 && isCount(row[0]) && row[2] > 0;
  const at = rows.findIndex(
    (row, index) => isAxis(row) && isAxis(rows[index + 1]) && isAxis(rows[index + 2]),
  );
  if (at < 0) return undefined;
  const [size, origin, blockSize] = [0, 1, 2].map(
    (field) => rows.slice(at, at + 3).map((row) => row[field]) as Xyz,
  );
  const above = rows[at - 1] ?? [];
  const realizations = above.length === 1 && isCount(above[0]) ? above[0] : undefined;
  return { size, origin, blockSize, realizations, source };
}
