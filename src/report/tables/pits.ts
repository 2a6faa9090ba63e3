/** The tables of ultimate pits and of nested pits. */
import type { Closure } from "../../engine/pit/closure";
import type { NestedPit } from "../../engine/pit/pit-by-pit";
import { toCents, whole, withDecimals } from "../numbers";
import { type Column, field, type Table, words } from "../table";

interface PitRow {
  name: string;
  value: number;
  blocks: number;
}

export function pitRow(name: string, { value, inside }: Closure): PitRow {
  let blocks = 0;
  for (let block = 0; block < inside.length; block++) blocks += inside[block];
  return { name, value, blocks };
}

export const pitsTable = (rows: PitRow[]): Table<PitRow> => ({
  columns: [
    words("Realization", ({ name }) => name),
    field("Value", "value", toCents),
    field("Blocks", "blocks", whole),
  ],
  rows,
});

/** Decimals add nothing to a column that has an amount of six digits. */
const WHOLE_FROM = 1e5;

/** A measure that is not known, such as tonnes without a density, is null in JSON and otherwise left out. */
export function shellsTable(rows: NestedPit[]): Table<NestedPit> {
  const amounts = (heading: string, key: keyof NestedPit): Column<NestedPit> => {
    const decimals = rows.every((row) => Math.abs(row[key] ?? 0) < WHOLE_FROM) ? 2 : 0;
    return field(rows[0][key] === null ? null : heading, key, (value) => withDecimals(value, decimals));
  };
  return {
    columns: [
      field("Pit", "pit"),
      field("Factor", "revenueFactor"),
      field("Blocks", "blocks", whole),
      field(null, "oreBlocks"),
      amounts("Ore, t", "oreTonnes"),
      amounts("Waste, t", "wasteTonnes"),
      amounts("Value at full revenue", "value"),
      amounts("Best case", "bestCase"),
      amounts("Worst case", "worstCase"),
    ],
    rows,
  };
}
