import type { Command } from "commander";
import type { BlockModelSummary } from "../io/block-model/describe";
import { dimensions, withCommas } from "../io/block-model/wording";
import { addReaderFlags, type ReaderFlags, readOptionsOf } from "./reader-flags";

const EXAMPLES = `
Examples:
  orebranch inspect model.csv
  orebranch inspect "sims/real_*.csv.gz" --json
  orebranch inspect sgsim.out --grid 100,80,20 --block-size 20,20,15
  orebranch inspect model.csv --reblock 2,2,1 --cut-off CU=0.3
  orebranch inspect bare.txt --column x=1 --column y=2 --column z=3 --column cu=4-23

A case file takes the same settings beside the block model's file name.`;

export function addInspectCommand(program: Command): void {
  const command = program
    .command("inspect")
    .description("read a block model and say what was understood")
    .argument("<file...>", "CSV, GSLIB or xlsx, plain or gzip; several files are realizations of one model");
  addReaderFlags(command)
    .option("--json", "print one JSON object")
    .addHelpText("after", EXAMPLES)
    .action(async (files: string[], flags: ReaderFlags & { json?: boolean }) => {
      const { describeBlockModel, readBlockModel } = await import("../io/block-model/read.js");
      const summary = describeBlockModel(await readBlockModel(files, readOptionsOf(flags)));
      process.stdout.write(`${flags.json ? JSON.stringify(summary, null, 2) : formatSummary(summary)}\n`);
    });
}

function formatSummary(summary: BlockModelSummary): string {
  const { understood, blockSize, origin } = summary;
  const figure = (value: number | null): string =>
    value === null ? "" : String(Number(value.toPrecision(7)));
  const facts = [
    ["Format", understood.format],
    ["Positions", understood.positions],
    ["Blocks", `${withCommas(summary.blocks)} on a grid of ${dimensions(summary.grid)}`],
    ["Block size", blockSize ? `${dimensions(blockSize)} m` : "not known"],
    ...(origin ? [["First cell", `centred at ${origin.join(", ")}`]] : []),
    ...(summary.rotation ? [["Rotation", `the y axis has an azimuth of ${summary.rotation} degrees`]] : []),
    ["Realizations", `${summary.realizations}: ${understood.layout}`],
  ];
  const attributes = Object.entries(summary.attributes).map(
    ([name, { mean, min, max, missing, simulated, labels }]) => {
      const notes = [
        simulated && "simulated",
        understood.columns[name] !== name && `from ${understood.columns[name]}`,
        labels &&
          `codes ${labels.slice(0, 8).join(", ")}${labels.length > 8 ? ` and ${labels.length - 8} more` : ""}`,
      ];
      return [
        name,
        figure(mean),
        figure(min),
        figure(max),
        withCommas(missing),
        notes.filter(Boolean).join(", "),
      ];
    },
  );
  const sections = [
    alignColumns(facts),
    alignColumns([["Attribute", "Mean", "Min", "Max", "Missing", ""], ...attributes]),
    summary.warnings.map((warning) => `Warning: ${warning}`).join("\n"),
  ];
  // A name from the file must not be able to steer the terminal.
  return sections
    .filter(Boolean)
    .join("\n\n")
    .replace(/(?!\n)\p{Cc}/gu, "?");
}

/** Text in the first and last columns, and numbers between them. */
function alignColumns(rows: string[][]): string {
  const widths = rows[0].map((_, column) => Math.max(...rows.map((row) => row[column].length)));
  const pad = (cell: string, column: number): string =>
    column === 0 || column === widths.length - 1
      ? cell.padEnd(widths[column])
      : cell.padStart(widths[column]);
  return rows.map((row) => row.map(pad).join("  ").trimEnd()).join("\n");
}
