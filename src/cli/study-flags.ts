/** The flags by which `study` names its inputs. */
import { type Command, InvalidArgumentError } from "commander";
import type { Varied } from "../studies/study/inputs";
import type { StudyOptions } from "../studies/study/study";

export type InputFlags = Pick<StudyOptions, "vary" | "tornado" | "breakEven">;

function split(text: string, example: string): [field: string, rest: string] {
  const at = text.indexOf("=");
  if (at > 0 && text.slice(at + 1).trim()) return [text.slice(0, at).trim(), text.slice(at + 1)];
  throw new InvalidArgumentError(`Give a field, then =, then its values, as in ${example}.`);
}

export function addInputFlags(command: Command): Command {
  // A tie belongs to the input that was named last.
  let last: Pick<Varied, "field" | "tied"> | undefined;
  const vary = (text: string, earlier: Varied[] = []): Varied[] => {
    const [field, values] = split(text, "prices.copperPrice=-10%,+10%");
    const varied = { field, values: values.split(",") };
    last = varied;
    return [...earlier, varied];
  };
  const breakEven = (field: string): typeof last => {
    last = { field };
    return last;
  };
  const tie = (text: string): void => {
    const [field, rest] = split(text, '"finance.capital=base * pow(ratio, 0.6)"');
    if (!last) throw new InvalidArgumentError("Put it after the --vary or --break-even that it follows.");
    const isList = rest.split(",").every((value) => Number.isFinite(Number(value.replace(/%\s*$/, ""))));
    last.tied = { ...last.tied, [field]: isList ? rest.split(",") : rest };
  };
  return command
    .option(
      "--vary <field=values>",
      "values, or changes such as -10%, separated by commas; give it twice for a grid",
      vary,
    )
    .option(
      "--tie <field=values>",
      "a field that follows the --vary before it: its values, or a formula over base, value and ratio",
      tie,
    )
    .option("--tornado", "vary the fields one at a time, as is always done with more than two")
    .option("--break-even <field>", "find the value at which the mean NPV is zero", breakEven);
}
