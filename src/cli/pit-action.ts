import { existsSync } from "node:fs";
import { resolve } from "node:path";
import { InputError } from "../core/errors";
import { BUNDLED_CASES } from "../io/bundled-cases";
import { tableJson, tableText } from "../report/table";
import { pitRow, pitsTable, shellsTable } from "../report/tables/pits";
import { paragraphs, warningLines } from "../report/text";
import type { PitFlags } from "./pit-flags";
import { type FoundPits, pitsOfCase, pitsOfFile } from "./pit-search";
import { print } from "./print";

const isCase = (file: string): boolean =>
  /\.json(\.gz)?$/i.test(file) || (BUNDLED_CASES.includes(file) && !existsSync(file));

/** `typed` are the flags on the command line. */
export async function runPit(file: string, flags: PitFlags, typed: string[]): Promise<void> {
  const outputs = [flags.out, flags.chart].flatMap((name) => name ?? []);
  if (outputs.length > 1 && resolve(outputs[0]) === resolve(outputs[1]))
    throw new InputError("--out and --chart name the same file. Change one.");
  const protect = async (inputs: string[]): Promise<void> => {
    for (const output of outputs) await (await import("./out-file.js")).prepareFile(output, inputs);
  };
  await protect([file]);
  const found = await (isCase(file) ? pitsOfCase(file, flags, typed, protect) : pitsOfFile(file, flags));
  const { pits, expected, nested, warnings } = found;
  if (flags.out !== undefined) await writeBlocks(flags.out, found);
  if (flags.chart !== undefined && nested) await writeChart(flags.chart, nested, warnings);

  const realizations = pits.map((pit, index) => pitRow(String(index + 1), pit));
  const ofExpected = pitRow("Expected values", expected);
  const json = (): object => ({
    pits: tableJson(pitsTable(realizations)),
    expected: tableJson(pitsTable([ofExpected]))[0],
    ...(nested && { shells: tableJson(shellsTable(nested.pits)), factorScales: nested.scaled }),
    warnings,
  });
  const text = (): string =>
    paragraphs(
      tableText(pitsTable(pits.length > 1 ? [...realizations, ofExpected] : realizations)),
      nested && tableText(shellsTable(nested.pits)),
      warningLines(warnings),
      outputs.length > 0 && `Wrote ${outputs.join(" and ")}`,
    );
  print(flags, json, text);
}

async function writeChart(
  file: string,
  nested: NonNullable<FoundPits["nested"]>,
  warnings: string[],
): Promise<void> {
  const markup = await import("../report/html/markup.js");
  const figure = (await import("../charts/pit-by-pit.js")).plotPitByPit(nested);
  const parts = [
    ...markup.list(warnings, "warnings"),
    markup.chart(figure),
    markup.tableHtml(shellsTable(nested.pits)),
  ];
  const { page } = await import("../report/html/page.js");
  await (await import("../io/write.js")).writeAtomically(file, page("Nested pits", parts, []));
}

async function writeBlocks(
  file: string,
  { axes, positionOf, pits, expected, nested }: FoundPits,
): Promise<void> {
  const { formatRows, ROWS_AT_ONCE } = await import("../io/csv.js");
  function* lines(): Generator<string> {
    let rows: unknown[][] = [
      [
        ...axes,
        "probability",
        "expected",
        ...pits.map((_, index) => `pit_${index + 1}`),
        ...(nested ? ["shell"] : []),
      ],
    ];
    for (let block = 0; block < expected.inside.length; block++) {
      const isInPit = pits.map(({ inside }) => inside[block]);
      const count = isInPit.reduce((total, inside) => total + inside);
      if (count === 0 && !expected.inside[block] && !nested?.shell[block]) continue;
      if (rows.length === ROWS_AT_ONCE) {
        yield formatRows(rows);
        rows = [];
      }
      rows.push([
        ...positionOf(block),
        count / pits.length,
        expected.inside[block],
        ...isInPit,
        ...(nested ? [nested.shell[block]] : []),
      ]);
    }
    yield formatRows(rows);
  }
  await (await import("../io/write.js")).writeAtomically(file, lines());
}
