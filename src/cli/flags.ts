/** The flags that the planning commands share. */
import { type Command, InvalidArgumentError, Option } from "commander";
import type { JobOptions } from "../engine/search/options";

export interface OutputFlags {
  out?: string;
  json?: boolean;
}

export interface SearchFlags
  extends OutputFlags,
    Pick<JobOptions, "seed" | "effort" | "threads" | "queue" | "start" | "paperMoves">,
    NonNullable<JobOptions["branching"]> {
  resume?: boolean;
}

export const CASE_HELP = 'a case file, or a bundled case such as "replica" or "teaching"';

export const QUEUE_URL = "a Redis, as redis://HOST:PORT or, with TLS, rediss://HOST:PORT";

/** A parser for a flag's number. `wanted` completes the sentence "Give ...". */
export const numberThat =
  (fits: (value: number) => boolean, wanted: string) =>
  (text: string): number => {
    const value = text.trim() ? Number(text) : Number.NaN;
    if (Number.isFinite(value) && fits(value)) return value;
    throw new InvalidArgumentError(`Give ${wanted}.`);
  };

export const wholeNumber = (least: number, most: number): ((text: string) => number) =>
  numberThat(
    (value) => Number.isInteger(value) && value >= least && value <= most,
    `a whole number from ${least} to ${most}`,
  );

export function addOutputFlags(command: Command, files: string): Command {
  const folder = (text: string): string => {
    if (text.trim() && !text.startsWith("--")) return text;
    throw new InvalidArgumentError("Give a folder's name.");
  };
  return command
    .option("--out <folder>", `write ${files} there`, folder)
    .option("--json", "print one JSON object");
}

export function addEffortFlags(command: Command): Command {
  return command
    .addOption(
      new Option("--effort <level>", "how hard to search")
        .choices(["quick", "standard", "thorough"])
        .default("standard"),
    )
    .option("--seed <n>", "of the search only", numberThat(Number.isSafeInteger, "a whole number"), 1)
    .option(
      "--threads <n>",
      "the most to use; the plan is the same (default: all cores)",
      wholeNumber(1, 256),
    );
}

export const startOption = (): Option =>
  new Option("--start <kind>", "the first plan; the paper's is greedy")
    .choices(["lp", "greedy"])
    .default("lp");
export const paperMovesOption = (): Option =>
  new Option("--paper-moves", "anneal with only the moves that the paper names");

export function addSearchFlags(command: Command, files: string): Command {
  return addOutputFlags(addEffortFlags(command), files)
    .option("--resume", "carry on from the checkpoint that a stopped run left in --out")
    .option("--queue <url>", `send the tasks to the workers of ${QUEUE_URL}`)
    .optionsGroup("Method:")
    .addOption(startOption())
    .addOption(paperMovesOption())
    .option(
      "--threshold <r>",
      "fork when between R and 1 - R of the scenarios invest",
      numberThat((value) => value >= 0 && value <= 0.5, "a fraction from 0 to 0.5"),
    )
    .option(
      "--window <years>",
      "votes this close to a period count together",
      numberThat((value) => value >= 0, "a number of years, from 0"),
    )
    .option("--min-scenarios <n>", "the fewest scenarios in a branch", wholeNumber(1, 1000));
}

export function jobOptionsOf(flags: SearchFlags): JobOptions {
  const { seed, effort, threads, queue, start, paperMoves, threshold, window, minScenarios } = flags;
  return { seed, effort, threads, queue, start, paperMoves, branching: { threshold, window, minScenarios } };
}

export const examples = (...lines: string[]): string =>
  `\nExamples:\n${lines.map((line) => `  orebranch ${line}`).join("\n")}`;
