import { type Command, InvalidArgumentError, Option } from "commander";
import type { Xyz } from "../deposit/block-model";
import type { ReadOptions } from "../deposit/source";
import type { BlockModelSummary } from "../io/block-model/describe";
import { dimensions, withCommas } from "../io/block-model/wording";

type InspectFlags = Omit<ReadOptions, "columns"> & { column?: ReadOptions["columns"]; json?: boolean };

const EXAMPLES = `
Examples:
  orebranch inspect model.csv
  orebranch inspect "sims/real_*.csv.gz" --json
  orebranch inspect sgsim.out --grid 100,80,20 --block-size 20,20,15
  orebranch inspect bare.txt --column x=1 --column y=2 --column z=3 --column cu=4-23

A case file takes the same settings beside the block model's file name.`;

export function addInspectCommand(program: Command): void {
  program
    .command("inspect")
    .description("read a block model and say what was understood")
    .argument("<file...>", "CSV, GSLIB or xlsx, plain or gzip; several files are realizations of one model")
    .option("--grid <nx,ny,nz>", "cells along each axis, for a file without positions", parseGrid)
    .option("--block-size <x,y,z>", "metres along each axis, or one number for cubes", parseBlockSize)
    .option("--origin <x,y,z>", "centroid of the first cell, for a file without coordinates", parseTriple)
    .option("--z-down", "a file without coordinates counts its benches from the top")
    .option(
      "--column <key=column>",
      "x, y, z, ix, iy, iz, realization or an attribute; repeatable",
      addColumn,
    )
    .option("--attributes <names>", "read only these, separated by commas", splitList)
    .option(
      "--missing-values <numbers>",
      "what means missing, in place of -99, -999 and the like",
      parseNumbers,
    )
    .option("--skip-off-grid", "leave out rows that lie off the grid")
    .option("--delimiter <character>", 'between cells; "tab" and "space" are understood', parseDelimiter)
    .addOption(new Option("--decimal <mark>", "the decimal mark").choices([".", ","]))
    .option("--encoding <name>", "the code page of a file that is not Unicode")
    .option("--sheet <name>", "a workbook's sheet, by name or number")
    .option("--json", "print one JSON object")
    .addHelpText("after", EXAMPLES)
    .action(async (files: string[], { json, column, ...options }: InspectFlags) => {
      const { describeBlockModel, readBlockModel } = await import("../io/block-model/read.js");
      const summary = describeBlockModel(await readBlockModel(files, { ...options, columns: column }));
      process.stdout.write(`${json ? JSON.stringify(summary, null, 2) : formatSummary(summary)}\n`);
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

function splitList(text: string): string[] {
  return text.split(",").map((item) => item.trim());
}

function parseNumbers(text: string): number[] {
  const values = text.split(/[,x]/i).map((item) => (item.trim() ? Number(item) : Number.NaN));
  if (!values.every(Number.isFinite)) throw new InvalidArgumentError("Give numbers separated by commas.");
  return values;
}

function parseTriple(text: string): Xyz {
  const values = parseNumbers(text);
  if (values.length !== 3) throw new InvalidArgumentError("Give three numbers, such as 20,20,15.");
  return values as Xyz;
}

export function parseGrid(text: string): Xyz {
  const size = parseTriple(text);
  if (size.every((cells) => Number.isInteger(cells) && cells > 0)) return size;
  throw new InvalidArgumentError("Give three whole numbers above zero.");
}

export function parseBlockSize(text: string): Xyz {
  const size = parseTriple(/[,x]/i.test(text) ? text : [text, text, text].join());
  if (size.every((length) => length > 0)) return size;
  throw new InvalidArgumentError("Give lengths above zero.");
}

function parseDelimiter(text: string): string {
  return text === "tab" || text === "\\t" ? "\t" : text === "space" ? " " : text;
}

/** `x=EAST`, `x=1`, `cu=cu_*`, `cu=a,b,c` or `cu=4-23`. */
function addColumn(text: string, columns: ReadOptions["columns"] = {}): ReadOptions["columns"] {
  const [, key, list] = /^([^=]+)=(.+)$/.exec(text) ?? [];
  if (!key) throw new InvalidArgumentError("Write it as x=EAST, x=1 or cu=4-23.");
  const named = splitList(list).flatMap((item): (string | number)[] => {
    if (!/^\d{1,4}(-\d{1,4})?$/.test(item)) return [item];
    const ends = item.split("-").map(Number);
    const [first, last] = [ends[0], ends[ends.length - 1]];
    if (first < 1 || last < first) throw new InvalidArgumentError("Count columns upward from 1.");
    return Array.from({ length: last - first + 1 }, (_, offset) => first + offset);
  });
  return { ...columns, [key.trim()]: named };
}
