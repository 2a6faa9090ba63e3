import type { Command } from "commander";
import type { BlockModelSummary } from "../io/block-model/describe";
import { dimensions, withCommas } from "../io/block-model/wording";
import { field, type Table, tableText, words } from "../report/table";
import { paragraphs, warningLines } from "../report/text";
import { print } from "./print";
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
      print(
        flags,
        () => summary,
        () => summaryText(summary),
      );
    });
}

/** Enough of a text attribute's codes to tell what it is, on one line. */
const MOST_CODES_SHOWN = 8;

/** Seven significant digits are enough to check a file by, and hide the rounding error of a mean. */
const statistic = (value: number): string => String(Number(value.toPrecision(7)));

function factsTable(summary: BlockModelSummary): Table<BlockModelSummary> {
  const { understood, blocks, grid, blockSize, origin, rotation, realizations } = summary;
  return {
    columns: [
      words("Format", () => understood.format),
      words("Positions", () => understood.positions),
      words("Blocks", () => `${withCommas(blocks)} on a grid of ${dimensions(grid)}`),
      words("Block size", () => (blockSize ? `${dimensions(blockSize)} m` : "not known")),
      origin ? words("First cell", () => `centred at ${origin.join(", ")}`) : false,
      rotation ? words("Rotation", () => `the y axis has an azimuth of ${rotation} degrees`) : false,
      words("Realizations", () => `${realizations}: ${understood.layout}`),
    ],
    rows: [summary],
    transposed: true,
  };
}

type Attribute = { name: string } & BlockModelSummary["attributes"][string];

function attributesTable({ attributes, understood }: BlockModelSummary): Table<Attribute> {
  const remarksOn = ({ name, simulated, labels }: Attribute): string => {
    const hidden = (labels?.length ?? 0) - MOST_CODES_SHOWN;
    const remarks = [
      simulated && "simulated",
      (understood.columns[name] ?? name) !== name && `from ${understood.columns[name]}`,
      labels &&
        `codes ${labels.slice(0, MOST_CODES_SHOWN).join(", ")}${hidden > 0 ? ` and ${hidden} more` : ""}`,
    ];
    return remarks.filter(Boolean).join(", ");
  };
  return {
    columns: [
      words("Attribute", ({ name }) => name),
      field("Mean", "mean", statistic),
      field("Min", "min", statistic),
      field("Max", "max", statistic),
      field("Missing", "missing", withCommas),
      words("", remarksOn),
    ],
    rows: Object.entries(attributes).map(([name, attribute]) => ({ name, ...attribute })),
  };
}

const summaryText = (summary: BlockModelSummary): string =>
  paragraphs(
    tableText(factsTable(summary)),
    tableText(attributesTable(summary)),
    warningLines(summary.warnings),
  );
