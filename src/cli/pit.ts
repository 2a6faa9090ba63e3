import type { Command } from "commander";
import { examples, numberThat, wholeNumber } from "./flags";
import type { PitFlags } from "./pit-action";
import { addReaderFlags } from "./reader-flags";

export function addPitCommand(program: Command): void {
  const command = program
    .command("pit")
    .description("find the exact ultimate pit of each realization")
    .argument("<file>", "one block value per line (x fastest, then y, then z upward), or a block model")
    .option(
      "--slope <degrees>",
      "the wall's angle from the horizontal",
      numberThat((value) => value > 0 && value <= 90, "an angle above 0 and up to 90"),
      45,
    )
    .option("--benches <n>", "how many benches up the slope is enforced exactly", wholeNumber(1, 100), 8)
    .option("--attribute <name>", "read the file as a block model, in which this is a block's value");
  addReaderFlags(command)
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
