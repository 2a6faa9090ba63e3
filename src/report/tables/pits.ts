/** The tables of ultimate pits and of nested pits. */
import type { Closure } from "../../engine/pit/closure";
import type { NestedPit } from "../../engine/pit/pit-by-pit";
import { whole, withDecimals } from "../numbers";
import { type Column, figures, type Table, words } from "../table";

interface NamedPit {
  name: string;
  pit: Closure;
}

function blocksIn({ inside }: Closure): number {
  let blocks = 0;
  for (let block = 0; block < inside.length; block++) blocks += inside[block];
  return blocks;
}

export const pitsTable = (rows: NamedPit[]): Table<NamedPit> => ({
  columns: [
    words("Realization", ({ name }) => name),
    figures(
      "Value",
      ({ pit }) => pit.value,
      (value) => withDecimals(value, 2),
      { key: "value" },
    ),
    figures("Blocks", ({ pit }) => blocksIn(pit), whole, { key: "blocks" }),
  ],
  rows,
});

/** Decimals add nothing to a column that has an amount of six digits. */
const WHOLE_FROM = 1e5;

/** A measure that is not known, such as tonnes without a density, is null in JSON and otherwise left out. */
export function shellsTable(rows: NestedPit[]): Table<NestedPit> {
  const column = (
    key: keyof NestedPit,
    heading: string | null,
    format?: (value: number) => string,
  ): Column<NestedPit> => figures(rows[0][key] === null ? null : heading, (row) => row[key], format, { key });
  const amounts = (key: keyof NestedPit, heading: string): Column<NestedPit> => {
    const decimals = rows.every((row) => Math.abs(row[key] ?? 0) < WHOLE_FROM) ? 2 : 0;
    return column(key, heading, (value) => withDecimals(value, decimals));
  };
  return {
    columns: [
      column("pit", "Pit"),
      column("revenueFactor", "Factor"),
      column("blocks", "Blocks", whole),
      column("oreBlocks", null),
      amounts("oreTonnes", "Ore, t"),
      amounts("wasteTonnes", "Waste, t"),
      amounts("value", "Value at full revenue"),
      amounts("bestCase", "Best case"),
      amounts("worstCase", "Worst case"),
    ],
    rows,
  };
}
