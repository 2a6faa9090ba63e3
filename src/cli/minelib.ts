import type { Command } from "commander";
import { examples, numberThat, paperMovesOption, startOption, wholeNumber } from "./flags";
import type { MinelibFlags } from "./minelib-action";

/** In seconds. A longer time limit is taken for a typing mistake. */
const WEEK = 7 * 24 * 3600;

export function addMinelibCommand(program: Command): void {
  program
    .command("minelib")
    .description("solve an instance of the MineLib benchmark, and bound its optimum")
    .argument("<model>", "a .upit, .cpit or .pcpsp file, plain or gzip")
    .requiredOption("--prec <file>", "its precedences")
    .option(
      "--seconds <n>",
      "the time for the whole run",
      numberThat((value) => value > 0 && value <= WEEK, `a number of seconds above 0 and up to ${WEEK}`),
      60,
    )
    .option("--out <file>", "write the schedule there, as a .sol file")
    .option("--csv <file>", "write the schedule there, as a table")
    .option("--blocks <file>", "a .blocks file, which adds x, y and z to that table")
    .option("--seed <n>", "of the search", numberThat(Number.isSafeInteger, "a whole number"), 1)
    .option("--threads <n>", "how many to use (default: all cores)", wholeNumber(1, 256))
    .addOption(startOption())
    .addOption(paperMovesOption())
    .option("--json", "print one JSON object")
    .addHelpText(
      "after",
      examples(
        "minelib kd.cpit --prec kd.prec --seconds 60 --out kd.sol",
        "minelib kd.pcpsp --prec kd.prec --blocks kd.blocks --csv schedule.csv",
      ),
    )
    .action(async (model: string, flags: MinelibFlags) =>
      (await import("./minelib-action.js")).runMinelib(model, flags),
    );
}
