import { type Command, Option } from "commander";
import { examples, wholeNumber } from "./flags";
import { addRockSlope, type PitFlags, parseFactors, parseWall } from "./pit-flags";
import { addReaderFlags } from "./reader-flags";

export function addPitCommand(program: Command): void {
  const command = program
    .command("pit")
    .description("find the exact ultimate pit of each realization, and nested shells")
    .argument(
      "<file>",
      "one block value per line (x fastest, then y, then z upward), a block model, or a case",
    )
    .option(
      "--shells [factors]",
      "nested pits at these revenue factors, such as 0.5,0.75,1 (default: 0.1:1.5:0.05)",
      parseFactors,
    )
    .option("--chart <file>", "write their pit-by-pit chart there, as HTML")
    .option("--out <file>", "write the blocks of the pits there, as CSV")
    .option("--json", "print one JSON object")
    .optionsGroup("A block's value, from the attributes of a block model:")
    .option("--attribute <name>", "its value")
    .option("--revenue <name>", "what it sells for, with --attribute or --cost")
    .addOption(new Option("--cost <name>", "what it costs whenever it is mined").conflicts("attribute"))
    .addOption(
      new Option("--processing-cost <name>", "paid only if its revenue is greater").conflicts("attribute"),
    )
    .option("--tonnes <name>", "what it weighs, for the table of shells")
    .optionsGroup("Walls:")
    .option(
      "--slope <degrees>",
      "the angle from the horizontal, or angles by azimuth such as 0:35,90:45",
      parseWall,
      45,
    )
    .option("--rock-slope <code=degrees>", "the same for one rock; repeatable", addRockSlope)
    .option("--rock-column <name>", "the attribute that holds those codes")
    .option("--slope-column <name>", "an attribute that holds each block's angle")
    .option("--benches <n>", "how many benches up the slope is enforced exactly", wholeNumber(1, 100), 8)
    .option("--exclude <condition>", "ground that may not be mined, by attributes and x, y and z")
    .optionsGroup("Reading the file:");
  addReaderFlags(command)
    .addHelpText(
      "after",
      examples(
        "pit values.dat.gz --grid 120,120,26 --slope 45 --benches 9",
        "pit model.csv --attribute profit --slope 0:35,90:45,180:55,270:45 --out pit.csv",
        "pit model.csv --revenue sales --cost mining --processing-cost milling --shells 0.3:1.2:0.1",
        "pit teaching --chart pit-by-pit.html",
      ),
    )
    .action(async (file: string, flags: PitFlags) => {
      const typed = command.options.filter(
        (option) => command.getOptionValueSource(option.attributeName()) === "cli",
      );
      // `import()` would first start Node's loader of ES modules, which is a tenth of a run on a small model.
      const { runPit }: typeof import("./pit-action") = require("./pit-action");
      await runPit(
        file,
        flags,
        typed.map((option) => `--${option.name()}`),
      );
    });
}
