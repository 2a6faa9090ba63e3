/** The arguments and help of the commands that take a case. What they do is in actions.ts. */

import { type Command, Option } from "commander";
import type * as Actions from "./actions";
import {
  addEffortFlags,
  addOutputFlags,
  addSearchFlags,
  CASE_HELP,
  examples,
  numberThat,
  wholeNumber,
} from "./flags";
import { addInputFlags } from "./study-flags";

/** Loads the solver only when one of its commands runs. */
const lazily =
  (name: keyof typeof Actions) =>
  async (...given: unknown[]): Promise<void> =>
    Reflect.apply((await import("./actions.js"))[name], undefined, given);

const methodOption = (help: string): Option =>
  new Option("--method <name>", help).choices(["two-stage", "static", "dynamic", "adaptive"]);

function addCompare(program: Command): void {
  const command = program
    .command("compare")
    .summary("set the dynamic plan against the two-stage plan")
    .description(
      "Solve a case six ways, from a plan on mean grades to the dynamic plan, and compare them. Then make the adaptive plan, which is the one to follow.",
    )
    .argument("[case]", CASE_HELP, "case-study");
  addSearchFlags(command, "report.html and each step's plan")
    .addHelpText(
      "after",
      examples(
        "compare teaching --effort quick",
        "compare my-mine.json --out results",
        "compare my-mine.json --out results --resume",
      ),
    )
    .action(lazily("runCompare"));
}

function addSolve(program: Command): void {
  const command = program
    .command("solve")
    .summary("make one plan for a case")
    .description("Plan what to mine when, where to send it, which modes to run and what to buy.")
    .argument("[case]", CASE_HELP, "case-study")
    .addOption(
      methodOption(
        "two-stage has a fixed fleet and no modes; static never forks; dynamic forks by the paper's votes; adaptive forks where a rule earns money",
      ).default("dynamic"),
    )
    .option("--from <plan>", "a static plan of this case to grow the tree from");
  addSearchFlags(command, "the plan, its tables and report.html")
    .addHelpText(
      "after",
      examples(
        "solve teaching --effort quick --out results",
        "solve my-mine.json --method adaptive",
        "solve my-mine.json --method two-stage --json",
        "solve my-mine.json --start greedy --paper-moves",
      ),
    )
    .action(lazily("runSolve"));
}

function addEvaluate(program: Command): void {
  const command = program
    .command("evaluate")
    .summary("value and audit a saved plan, or a schedule of your own")
    .description(
      "Value a saved plan on a case's training and held-out realizations, and audit its constraints.",
    )
    .argument("<case>", CASE_HELP)
    .argument("[plan]", "a plan file (default: the schedule in the case's scheduleColumn)");
  addOutputFlags(command, "the ledger, schedule and destinations")
    .addHelpText(
      "after",
      examples(
        "evaluate teaching results/plan.json",
        "evaluate new-drilling.json results/plan.json --out check",
        "evaluate with-our-schedule.json",
      ),
    )
    .action(lazily("runEvaluate"));
}

function addReplan(program: Command): void {
  const command = program
    .command("replan")
    .summary("plan what remains after some years of a plan")
    .description(
      "Value carrying on with a plan after some years, search on from there, and show what changed.",
    )
    .argument("<case>", "the case from its first year, with any new simulations and prices")
    .argument("<plan>", "the plan that the mine has followed")
    .requiredOption(
      "--after <years>",
      "how many have passed",
      numberThat((value) => value >= 0, "a number of years, from 0"),
    )
    .option("--branch <name>", "the branch that was taken, by its name or its number", (text) =>
      /^\d+$/.test(text) ? Number(text) : text,
    )
    .option("--previous <case>", "the case that the plan was made for, if it has changed since")
    .addOption(methodOption("as for solve (default: the old plan's)"));
  addSearchFlags(command, "the case that remains, both plans, the tables and report.html")
    .addHelpText(
      "after",
      examples(
        "replan teaching results/plan.json --after 1 --effort quick",
        "replan mine-2033.json results/plan.json --after 2 --previous mine.json --out 2033",
      ),
    )
    .action(lazily("runReplan"));
}

function addStudy(program: Command): void {
  const command = program
    .command("study")
    .summary("see how the value depends on any input")
    .description(
      "Value a case at other values of its fields: as a line, a hill of value, a tornado or a break-even.",
    )
    .argument("[case]", CASE_HELP, "case-study");
  addInputFlags(command)
    .option("--plan <plan>", "keep this plan at every point (default: plan each point again)")
    .option("--from <plan>", "a plan for the first point to start from")
    .addOption(methodOption("as for solve (default: static)"));
  addSearchFlags(command, "study.csv, study.html and each point's plan")
    .addHelpText(
      "after",
      examples(
        "study teaching --vary prices.copperPrice=-20%,0%,+20% --effort quick",
        "study my-mine.json --plan plan.json --tornado --vary locations.mill.cost=-10%,+10% --vary mines.pit.grades.copper=-10%,+10%",
        'study my-mine.json --vary locations.mill.targets.tonnes.max=15e6,20e6,25e6 --tie "finance.capital=base*pow(ratio,0.6)"',
        "study my-mine.json --break-even prices.copperPrice",
      ),
    )
    .action(lazily("runStudy"));
}

function addSweep(program: Command): void {
  const value = numberThat((given) => given >= 0, "numbers from 0, separated by commas");
  const command = program
    .command("sweep")
    .summary("see how the tree depends on one parameter")
    .description("Grow the tree again for each value of the threshold, the window or an investment's cost.")
    .argument("[case]", CASE_HELP, "case-study")
    .addOption(
      new Option("--parameter <name>", "what to vary")
        .choices(["threshold", "window", "cost"])
        .makeOptionMandatory(),
    )
    .requiredOption("--values <numbers>", "separated by commas", (text) => text.split(",").map(value))
    .addOption(
      new Option("--method <name>", "how to grow the tree; adaptive sweeps only the cost")
        .choices(["dynamic", "adaptive"])
        .default("dynamic"),
    )
    .option("--investment <name>", "the one to watch (default: the first branching one)")
    .option("--from <plan>", "a static, dynamic or adaptive plan of this case to start from");
  addSearchFlags(command, "sweep.csv and each value's plan")
    .addHelpText(
      "after",
      examples(
        "sweep teaching --parameter threshold --values 0.1,0.3,0.5 --effort quick",
        "sweep teaching --method adaptive --parameter cost --values 14e6,22e6 --effort quick",
        "sweep teaching --parameter cost --values 10e6,14e6,18e6 --from results/plan.json",
      ),
    )
    .action(lazily("runSweep"));
}

function addFrontier(program: Command): void {
  const weight = numberThat((given) => given >= 0 && given <= 1, "weights from 0 to 1, separated by commas");
  const command = program
    .command("frontier")
    .summary("see what it costs to protect the downside")
    .description("Plan for several weights of the worst tail, and set each plan's mean against its tail.")
    .argument("[case]", CASE_HELP, "case-study")
    .option(
      "--tail <share>",
      "the share of scenarios that count as the worst (default: the case's, or 0.1)",
      numberThat((given) => given > 0 && given <= 1, "a share above 0 and up to 1, such as 0.1"),
    )
    .option("--weights <numbers>", "separated by commas (default: 0,0.25,0.5,0.75,1)", (text) =>
      text.split(",").map(weight),
    )
    .addOption(
      new Option("--method <name>", "as for solve")
        .choices(["two-stage", "static", "adaptive"])
        .default("static"),
    );
  addSearchFlags(command, "frontier.csv, frontier.html and each weight's plan")
    .addHelpText(
      "after",
      examples(
        "frontier teaching --tail 0.2 --effort quick",
        "frontier my-mine.json --weights 0,0.5,1 --out risk",
      ),
    )
    .action(lazily("runFrontier"));
}

function addWhereToDrill(program: Command): void {
  const command = program
    .command("where-to-drill")
    .summary("rank pushbacks by the worth of knowing their grades")
    .description(
      "Rank a plan's pushbacks, and the ground beyond its pit, by what knowing their grades would be worth.",
    )
    .argument("[case]", CASE_HELP, "case-study")
    .option("--from <plan>", "a static, dynamic or adaptive plan of this case (default: solve a static one)");
  addSearchFlags(command, "the ranking, its blocks and a page with its map")
    .addHelpText(
      "after",
      examples(
        "where-to-drill teaching --effort quick",
        "where-to-drill my-mine.json --from results/plan.json --out drilling",
      ),
    )
    .action(lazily("runWhereToDrill"));
}

function addMidTerm(program: Command): void {
  const command = program
    .command("mid-term")
    .summary("cut a plan's first years into terms")
    .description("Cut a saved plan's first years into terms, each with its own blocks and modes.")
    .argument("<case>", CASE_HELP)
    .argument("<plan>", "a plan of that case")
    .option(
      "--years <n>",
      "how many years to cut",
      numberThat((value) => value > 0, "a number above 0"),
      2,
    )
    .option("--terms <n>", "terms in each of their periods", wholeNumber(2, 12), 3);
  addOutputFlags(addEffortFlags(command), "the finer case and plan, the tables and report.html")
    .addHelpText(
      "after",
      examples(
        "mid-term teaching results/plan.json --out terms",
        "mid-term my-mine.json results/plan.json --years 1 --terms 4",
      ),
    )
    .action(lazily("runMidTerm"));
}

export function addPlanningCommands(program: Command): void {
  for (const add of [
    addCompare,
    addSolve,
    addEvaluate,
    addReplan,
    addStudy,
    addSweep,
    addFrontier,
    addWhereToDrill,
    addMidTerm,
  ])
    add(program);
}
