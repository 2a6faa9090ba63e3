import { existsSync } from "node:fs";
import { resolve } from "node:path";
import { InputError } from "../core/errors";
import type { Closure } from "../engine/pit/closure";
import type { NestedPit } from "../engine/pit/pit-by-pit";
import { BUNDLED_CASES } from "../io/bundled-cases";
import { withDecimals } from "../report/numbers";
import { paragraphs, table } from "../report/text";
import type { PitFlags } from "./pit-flags";
import { type FoundPits, pitsOfCase, pitsOfFile } from "./pit-search";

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

  const shells = nested && { shells: nested.pits, factorScales: nested.scaled };
  const report = { pits: pits.map(measure), expected: measure(expected), ...shells, warnings };
  const row = (name: string, { value, blocks }: typeof report.expected): string[] => [
    name,
    withDecimals(value, 2),
    withDecimals(blocks, 0),
  ];
  const text = (): string =>
    paragraphs(
      table([
        ["Realization", "Value", "Blocks"],
        ...report.pits.map((pit, index) => row(String(index + 1), pit)),
        ...(pits.length > 1 ? [row("Expected values", report.expected)] : []),
      ]),
      nested && table(shellRows(nested.pits), 0),
      warnings.map((warning) => `Warning: ${warning}`).join("\n"),
      outputs.length > 0 && `Wrote ${outputs.join(" and ")}`,
    );
  process.stdout.write(`${flags.json ? JSON.stringify(report, null, 2) : text()}\n`);
}

function measure({ value, inside }: Closure): { value: number; blocks: number } {
  let blocks = 0;
  for (let block = 0; block < inside.length; block++) blocks += inside[block];
  return { value, blocks };
}

const SHELL_COLUMNS: [key: keyof NestedPit, title: string][] = [
  ["blocks", "Blocks"],
  ["oreTonnes", "Ore, t"],
  ["wasteTonnes", "Waste, t"],
  ["value", "Value at full revenue"],
  ["bestCase", "Best case"],
  ["worstCase", "Worst case"],
];

function shellRows(pits: NestedPit[]): string[][] {
  const columns = SHELL_COLUMNS.filter(([key]) => pits[0][key] !== null);
  const decimals = (key: keyof NestedPit): number =>
    key !== "blocks" && pits.every((pit) => Math.abs(pit[key] ?? 0) < 1e5) ? 2 : 0;
  return [
    ["Pit", "Factor", ...columns.map(([, title]) => title)],
    ...pits.map((pit) => [
      String(pit.pit),
      String(pit.revenueFactor),
      ...columns.map(([key]) => withDecimals(pit[key] ?? 0, decimals(key))),
    ]),
  ];
}

async function writeChart(
  file: string,
  nested: NonNullable<FoundPits["nested"]>,
  warnings: string[],
): Promise<void> {
  const markup = await import("../report/html/markup.js");
  const figure = (await import("../charts/pit-by-pit.js")).plotPitByPit(nested);
  const [head, ...rows] = shellRows(nested.pits);
  const parts = [...markup.list(warnings, "warnings"), markup.chart(figure), markup.table(head, rows, 0)];
  await (await import("../io/write.js")).writeAtomically(file, markup.page("Nested pits", parts, []));
}

async function writeBlocks(
  file: string,
  { axes, positionOf, pits, expected, nested }: FoundPits,
): Promise<void> {
  const { formatRows } = await import("../io/csv.js");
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
      const flags = pits.map(({ inside }) => inside[block]);
      const count = flags.reduce((sum, flag) => sum + flag);
      if (count === 0 && !expected.inside[block] && !nested?.shell[block]) continue;
      if (rows.length === 20_000) {
        yield formatRows(rows);
        rows = [];
      }
      rows.push([
        ...positionOf(block),
        count / pits.length,
        expected.inside[block],
        ...flags,
        ...(nested ? [nested.shell[block]] : []),
      ]);
    }
    yield formatRows(rows);
  }
  await (await import("../io/write.js")).writeAtomically(file, lines());
}
