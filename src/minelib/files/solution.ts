import { formatCsv } from "../../io/csv";
import type { Extraction } from "../extractions";
import type { MinelibType } from "./header";

const DECIMALS = 12;

/** A .sol file: "block destination period fraction" on each line, or for an ultimate pit the block alone. */
export function formatSolution(type: MinelibType, extractions: Extraction[]): string {
  const line = ({ block, destination, period, fraction }: Extraction): string =>
    type === "UPIT"
      ? `${block}\n`
      : `${block} ${destination} ${period} ${fraction.toFixed(fraction === 1 ? 6 : DECIMALS)}\n`;
  return extractions.map(line).join("");
}

/** The same schedule as a table, with each block's place if `positions` are known. */
export function solutionCsv(extractions: Extraction[], positions?: Float64Array): Iterable<string> {
  const rows = extractions.map((extraction) => {
    const [x, y, z] = positions?.subarray(3 * extraction.block, 3 * extraction.block + 3) ?? [];
    return { ...extraction, x, y, z };
  });
  return formatCsv(
    ["block", ...(positions ? ["x", "y", "z"] : []), "destination", "period", "fraction"],
    rows,
  );
}
