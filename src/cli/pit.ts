import type { Command } from "commander";
import { examples, numberThat, wholeNumber } from "./flags";
import { parseBlockSize, parseGrid } from "./inspect";
import type { PitFlags } from "./pit-action";

export function addPitCommand(program: Command): void {
  program
    .command("pit")
    .description("find the exact ultimate pit of each realization")
    .argument("<file>", "one block value per line (x fastest, then y, then z upward), or a block model")
    .option("--grid <nx,ny,nz>", "cells along each axis, for a file without positions", parseGrid)
    .option(
      "--slope <degrees>",
      "the wall's angle from the horizontal",
      numberThat((value) => value > 0 && value <= 90, "an angle above 0 and up to 90"),
      45,
    )
    .option("--benches <n>", "how many benches up the slope is enforced exactly", wholeNumber(1, 100), 8)
    .option("--block-size <x,y,z>", "metres along each axis (default: the file's, or cubes)", parseBlockSize)
    .option("--attribute <name>", "read the file as a block model, in which this is a block's value")
    .option("--out <file>", "write the blocks of the pits there, as CSV")
    .option("--json", "print one JSON object")
    .addHelpText(
      "after",
      examples(
        "pit values.dat.gz --grid 120,120,26 --slope 45 --benches 9",
        "pit model.csv --attribute profit --slope 50 --out pit.csv",
      ),
    )
    .action(async (file: string, flags: PitFlags) => (await import("./pit-action.js")).runPit(file, flags));
}
