/** Legacy VTK text holds a regular grid, and then one array after another, x fastest. */
import { InputError } from "../../../core/errors";
import type { Xyz } from "../../../core/plan/plan";
import { readText } from "../../text";
import type { DeclaredGrid } from "../header";
import { requireGrid } from "../placing/by-order";
import { type Reading, Table } from "../table";
import { quoted, withCommas } from "../wording";

export const VTK_ADVICE =
  "Save it as legacy ASCII VTK with STRUCTURED_POINTS, or save its cell centres and their data as CSV.";

/** Coordinates are even if every step is within this share of the first. */
const EVENNESS_TOLERANCE = 1e-3;

/** A line that starts with a word, and the numbers on the lines below it. */
interface Section {
  words: string[];
  line: number;
  values: number[];
}

export const isVtk = (head: Buffer): boolean => /^\W*vtk DataFile/i.test(head.toString("utf8", 0, 40));

export async function readVtkTable(reading: Reading): Promise<Table> {
  const { file, warn } = reading;
  const refuse = (problem: string, line?: number): never => {
    throw new InputError(problem, { file, line });
  };
  const sections = sectionsOf(await readText(file), refuse);
  const find = (keyword: RegExp): Section | undefined => sections.find(({ words }) => keyword.test(words[0]));
  const kind = find(/^DATASET$/i)?.words[1] ?? "no dataset";
  if (!/^(STRUCTURED_POINTS|RECTILINEAR_GRID)$/i.test(kind))
    refuse(`This VTK file holds ${kind}, not a regular grid. ${VTK_ADVICE}`);
  const data =
    find(/^CELL_DATA$/i) ?? find(/^POINT_DATA$/i) ?? refuse(`This VTK file has no values. ${VTK_ADVICE}`);
  const grid = gridOf(find, /^CELL/i.test(data.words[0]), refuse);
  const count = grid.size[0] * grid.size[1] * grid.size[2];

  const arrays = new Map<string, number[]>();
  let holder: Section | undefined;
  sections.forEach((section, at) => {
    const { words, line } = section;
    if (/^(CELL|POINT)_DATA$/i.test(words[0])) holder = section;
    // An array of a FIELD starts with its name, and its counts of components and of values.
    const isField = /^\S+ \d+ \d+ [a-z]\w+$/i.test(words.join(" ")) && !/^SCALARS$/i.test(words[0]);
    if (!holder || !(isField || /^(SCALARS|VECTORS|NORMALS|TENSORS)$/i.test(words[0]))) return;
    const name = words[isField ? 0 : 1].replaceAll("%20", " ");
    const components = isField ? words[1] : /^SCALARS$/i.test(words[0]) ? (words[3] ?? "1") : "many";
    const { values } = section.values.length > 0 ? section : (sections[at + 1] ?? section);
    if (holder !== data || components !== "1")
      warn(`The VTK array ${name} was not read: it does not give one value for each block.`);
    else if (values.length === count) arrays.set(name, values);
    else
      refuse(
        `The VTK array ${name} has ${withCommas(values.length)} values, and its grid needs ${withCommas(count)}. Copy or export the file again.`,
        line,
      );
  });
  const names = [...arrays.keys()];
  const table = new Table(
    { kind: "gslib", format: "legacy VTK", names, hasNames: true, lineCount: 0, grid },
    reading,
  );
  if (table.keys.length === 0) requireGrid(table);
  const columns = [...arrays.values()];
  for (let cell = 0; cell < count; cell++) {
    table.startRow(data.line + 1 + cell);
    columns.forEach((values, index) => {
      table.columns[index]?.addNumber(values[cell]);
    });
  }
  table.finish();
  return table;
}

type Refuse = (problem: string, line?: number) => never;

function sectionsOf(text: string, refuse: Refuse): Section[] {
  const lines = text.split("\n");
  if (!/^\s*ASCII/i.test(lines[2] ?? "")) refuse(`This VTK file is not ASCII. ${VTK_ADVICE}`, 3);
  const sections: Section[] = [];
  for (let index = 2; index < lines.length; index++) {
    const words = lines[index].split(/\s+/).filter(Boolean);
    if (/^(?!nan$|inf$)[a-z_]/i.test(words[0] ?? "")) sections.push({ words, line: index + 1, values: [] });
    else
      for (const word of words) {
        if (!Number.isFinite(Number(word)) && !/^-?nan$/i.test(word))
          refuse(`${quoted(word)} is not a number. Correct it, or write nan if it is missing.`, index + 1);
        sections[sections.length - 1].values.push(Number(word));
      }
  }
  return sections;
}

/** The file counts the points of its grid. Those are the corners of the blocks if the values are on cells, and else their centroids. */
function gridOf(
  find: (keyword: RegExp) => Section | undefined,
  isOnCells: boolean,
  refuse: Refuse,
): DeclaredGrid {
  const triple = (keyword: RegExp): number[] => find(keyword)?.words.slice(1).map(Number) ?? [];
  const [points, firsts, steps] = [/^DIMENSIONS$/i, /^ORIGIN$/i, /^(SPACING|ASPECT_RATIO)$/i].map(triple);
  const axes = [..."XYZ"].map((letter, axis) => {
    const listed = find(new RegExp(`^${letter}_COORDINATES$`, "i"));
    const at = listed?.values ?? [];
    const step = (at.length > 1 ? at[1] - at[0] : steps[axis]) ?? 1;
    const isEven = at.every(
      (value, index) =>
        index === 0 || Math.abs(value - at[index - 1] - step) <= EVENNESS_TOLERANCE * Math.abs(step),
    );
    if (!isEven)
      refuse(
        `The cells of this VTK grid differ in width along ${letter}. Export a regular grid.`,
        listed?.line,
      );
    const cells = isOnCells ? Math.max(1, points[axis] - 1) : points[axis];
    const first = (at[0] ?? firsts[axis] ?? 0) + (isOnCells ? step / 2 : 0);
    if (!(Number.isInteger(cells) && cells > 0 && step && Number.isFinite(first + step)))
      refuse("This VTK grid needs three numbers each for DIMENSIONS, ORIGIN and SPACING. Export it again.");
    return {
      cells,
      length: Math.abs(step),
      lowest: Math.min(first, first + (cells - 1) * step),
      order: (step < 0 ? "-" : "+") + letter,
    };
  });
  const [size, blockSize, origin] = (["cells", "length", "lowest"] as const).map(
    (key) => axes.map((axis) => axis[key]) as Xyz,
  );
  return {
    size,
    blockSize,
    origin,
    order: axes.map(({ order }) => order).join(""),
    source: "the VTK header",
  };
}
