// Times whole commands, side by side with those of another built clone if one is named.
// usage: node test/bench/speed.mjs [--against FOLDER]
import { parseArgs } from "node:util";
import { orebranch, orebranchIn, outsideData, printHead, printRow, whole } from "./command.mjs";

const { against } = parseArgs({ options: { against: { type: "string" } } }).values;

const COMMANDS = {
  "solve babbitt/case.json --method static": [
    "solve",
    outsideData("babbitt", "case.json"),
    "--method",
    "static",
  ],
  "compare case-study": ["compare", "case-study"],
};

const objectiveOf = ({ objective, steps }) => objective ?? steps.at(-1).objective;
const cellsOf = (run) => [(objectiveOf(run) / 1e6).toFixed(1), whole(run.seconds)];

const others = against
  ? ["the other's objective", "its seconds", "times as fast", "objective against it"]
  : [];
printHead("Whole commands", "command", "objective (US$M)", "seconds", ...others);
for (const [name, args] of Object.entries(COMMANDS)) {
  const [own, other] = [orebranch(...args), against && orebranchIn(against, ...args)];
  const beside = other
    ? [
        ...cellsOf(other),
        (other.seconds / own.seconds).toFixed(2),
        `${(100 * (objectiveOf(own) / objectiveOf(other) - 1)).toFixed(2)}%`,
      ]
    : [];
  printRow(`\`${name}\``, ...cellsOf(own), ...beside);
}
