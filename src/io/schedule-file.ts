/** A schedule that is kept in a table of its own, such as the schedule.csv of a result. */

import { findName } from "../case/parse-formula";
import type { CaseSpec } from "../case/schema";
import { type BlockModel, CellIndex, SCHEDULED, worldToGrid } from "../deposit/block-model";
import { suggestName } from "../support/names";
import type { Column } from "./block-model/column";
import { readPoints } from "./points";

/** In cells. Coordinates that were rounded for export are still this near their centroid. */
const NEAR_CENTROID = 0.05;

/** The model with the file's column as its attribute `SCHEDULED`. A block that the file leaves out is never mined. */
export async function withScheduleFile<Model extends BlockModel>(
  { firstYear, mines }: CaseSpec,
  mine: number,
  model: Model,
  { file, column, branch }: { file: string; column?: string; branch?: string },
  warn: (message: string) => void,
): Promise<Model> {
  const { table, points } = await readPoints(file, {}, warn);
  const { names } = table.header;
  const columnOf = (name: string): Column | undefined => table.columns[findName(names, name)];
  const wanted = column ? [column] : firstYear === undefined ? ["period", "year"] : ["year", "period"];
  const when = wanted.map(columnOf).find(Boolean);
  if (!when)
    throw table.error(
      `There is no column "${wanted[0]}". Name the years' one in "column". ${suggestName(wanted[0], names)}`,
    );
  const rowsOf = (all: number[], name: string, value: string | undefined): number[] => {
    const found = [...new Set(all.map((row) => columnOf(name)?.textAt(row) ?? ""))];
    if (!columnOf(name) || (value === undefined && found.length === 1)) return all;
    if (value !== undefined && found.includes(value))
      return all.filter((row) => columnOf(name)?.textAt(row) === value);
    if (name === "mine" && mines.length > 1) return [];
    if (name === "mine" && found.length === 1) return all;
    throw table.error(
      `The schedule has the ${name} ${found.map((own) => `"${own}"`).join(" and the ")}. Name one as the ${name}.`,
    );
  };
  const [index, years] = [new CellIndex(model), new Float64Array(model.blockCount).fill(Number.NaN)];
  for (const row of rowsOf(rowsOf([...points.keys()], "branch", branch), "mine", mines[mine].name)) {
    const cell = worldToGrid(model.grid, points[row]);
    const [x, y, z] = cell.map(Math.round);
    const block = cell.every((at) => Math.abs(at - Math.round(at)) < NEAR_CENTROID)
      ? index.blockAt(x, y, z)
      : -1;
    const place = `(${points[row].join(", ")})`;
    if (block < 0)
      throw table.error(
        `No block has its centroid at ${place}. Export the schedule from this block model, in metres.`,
        row,
      );
    if (!Number.isNaN(years[block]))
      throw table.error(`The block at ${place} is listed twice. Give it one year.`, row);
    years[block] = when.numberAt(row) || 0;
  }
  if (when.firstWord)
    throw table.error(
      `${when.name} is "${when.firstWord.text}". Give a number, or a blank for never.`,
      when.firstWord.row,
    );
  return { ...model, attributes: { ...model.attributes, [SCHEDULED]: { values: [years] } } };
}
