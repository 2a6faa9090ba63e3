import { resolve } from "node:path";
import { InputError } from "../core/errors";
import { blockCountOf } from "../engine/lp/relaxation/linear-mine";
import { writeAtomically } from "../io/write";
import { readBlockPositions } from "../minelib/files/blocks";
import { readMinelib } from "../minelib/files/model";
import { formatSolution, solutionCsv } from "../minelib/files/solution";
import { type LinearOptions, solveLinear, solvePit } from "../minelib/solve";
import { share, toCents, whole } from "../report/numbers";
import { field, type Table, tableJson, tableText } from "../report/table";
import { paragraphs, warningLines } from "../report/text";
import { listenForInterrupts } from "./interrupt";
import { prepareFile } from "./out-file";
import { print } from "./print";
import { ProgressLine } from "./progress";

export interface MinelibFlags extends Pick<LinearOptions, "seed" | "threads" | "start" | "paperMoves"> {
  prec: string;
  seconds: number;
  out?: string;
  csv?: string;
  blocks?: string;
  json?: boolean;
}

/** Progress is measured by the clock, and must not read as finished while the search overruns. */
const ALMOST_DONE = 0.99;

export async function runMinelib(file: string, flags: MinelibFlags): Promise<void> {
  const { prec, out, csv, blocks, seconds } = flags;
  const outputs = [out, csv].filter((name) => name !== undefined);
  if (new Set(outputs.map((name) => resolve(name))).size < outputs.length)
    throw new InputError("--out and --csv name the same file. Change one.");
  for (const output of outputs) await prepareFile(output, [file, prec, blocks ?? file]);
  const { type, mine, warnings } = await readMinelib(file, prec);
  const positions = blocks === undefined ? undefined : await readBlockPositions(blocks, blockCountOf(mine));

  const progress = new ProgressLine();
  const signal = listenForInterrupts(progress.say);
  const { extractions, value, bound, boundIsTight, moves } =
    type === "UPIT"
      ? solvePit(mine)
      : await solveLinear(mine, {
          ...flags,
          deadline: performance.timeOrigin + 1000 * seconds,
          signal,
          onProgress: (stage) =>
            progress.update({ stage, fraction: Math.min(ALMOST_DONE, process.uptime() / seconds) }),
        }).finally(() => progress.clear());
  if (bound === -Infinity)
    throw new InputError(
      "No schedule can meet these limits, even with fractions of blocks. Loosen the lower ones.",
      { file },
    );
  if (!extractions) {
    progress.say(
      "error: No schedule that meets the limits was found. Give more --seconds, or loosen the limits.",
    );
    process.exitCode ??= 1;
    return;
  }
  if (out !== undefined) await writeAtomically(out, formatSolution(type, extractions));
  if (csv !== undefined) await writeAtomically(csv, solutionCsv(extractions, positions));

  if (!boundIsTight)
    warnings.push("The bound is true, but there was no time to bring it down to the LP optimum.");
  const gap = bound > value ? (bound - value) / Math.max(Math.abs(bound), Math.abs(value)) : 0;
  const mined = new Set(extractions.map(({ block }) => block)).size;
  const table: Table<Record<"value" | "bound" | "gap" | "blocks", number>> = {
    columns: [
      field("Value", "value", toCents),
      field("Upper bound", "bound", toCents),
      field("Gap", "gap", (fraction) => share(fraction, 3)),
      field("Blocks mined", "blocks", whole),
    ],
    rows: [{ value, bound, gap, blocks: mined }],
    transposed: true,
  };
  print(
    flags,
    () => ({ type, ...tableJson(table)[0], moves, interrupted: signal.aborted, warnings }),
    () =>
      paragraphs(
        tableText(table),
        warningLines(warnings),
        outputs.length > 0 && `Wrote ${outputs.join(" and ")}`,
      ),
  );
}
