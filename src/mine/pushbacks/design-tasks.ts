/** The pure tasks of which a design of pushbacks is made. `design-pushbacks.ts` puts them in order. */

import { anneal } from "../../core/anneal/annealer";
import type { Scope } from "../../core/anneal/scope";
import { Random } from "../../core/math/random";
import { type Complex, TONNES } from "../../core/model/complex";
import { copyDecisions, type Decisions } from "../../core/model/decisions";
import { isSmall, withScenarios } from "../../core/model/problem";
import { buyBaseUnits } from "../../core/start/capacity";
import type { TaskControl } from "../../core/tasks";
import { movesFor } from "../../engine/moves/plan-moves";
import { blockWorth, idleDecisions, referenceMargins, worthPerUnit } from "../../engine/problem/block-worth";
import { shellsOf } from "../../engine/problem/candidate-blocks";
import type { FullProblem } from "../../engine/problem/problem";
import { searchOf } from "../../engine/search/full-search";
import { movedWalls, type Round, varied } from "./anneal-design";
import { USUAL_SHELLS } from "./candidates";
import { CutOffModel } from "./cut-offs";
import { type Candidate, DesignSearch } from "./design-search";
import { firstLayouts, type LayoutTries } from "./first-layouts";
import { decisionsOfDesign } from "./first-plan";
import { type KnownPushbacks, knownLayouts } from "./from-schedule";
import { type Shells, shellLayouts, USUAL_SHAPE } from "./shell-layouts";

/** What is to be designed. */
export interface DesignScope extends Scope {
  scenarios: number[];
  baseCase: boolean;
  seed: string;
}

/** Making the cut-off model reads every scenario, which takes longer than many a task. So each thread keeps it. */
const models = new WeakMap<
  object,
  Map<string, { complex: Complex; model: CutOffModel; own: Partial<FullProblem> }>
>();

/** A scenario that is planned alone is known exactly, so it has its own worths and nested pits. */
function groundOfOne(problem: FullProblem): Pick<FullProblem, "worth" | "shell" | "expectedShells"> {
  const [scenario] = problem.scenarios;
  const worth = blockWorth(problem, scenario, worthPerUnit(referenceMargins(problem, problem.reference), 0));
  return { worth, ...shellsOf(problem.slope, worth, scenario.amounts[TONNES]) };
}

function searchFor(
  whole: FullProblem,
  input: DesignScope,
  { shouldStop }: TaskControl,
): { search: DesignSearch; blank: Decisions; random: Random } {
  const [problem, { complex }] = [withScenarios(whole, input.scenarios), whole];
  const blank = idleDecisions(problem, problem.reference, input.baseCase);
  const [known, key] = [models.get(whole.scenarios) ?? new Map(), `${input.baseCase} ${input.scenarios}`];
  if (known.get(key)?.complex !== complex) {
    const model = new CutOffModel(problem, referenceMargins(problem, problem.reference, blank));
    // A comparison adds the mean model to the scenarios, so two of them may be a single realization.
    const own = input.scenarios.length === 1 && whole.scenarios.length > 2 ? groundOfOne(problem) : {};
    models.set(whole.scenarios, known.set(key, { complex, model, own }));
  }
  const { model, own } = known.get(key);
  const fleet = copyDecisions(blank);
  buyBaseUnits(complex, fleet, input, complex.periods.length);
  const search = new DesignSearch({ ...problem, ...own }, model, input, fleet.units, shouldStop);
  return { search, blank, random: new Random(input.seed) };
}

/** Whole layouts to start from, the best first. They are made of `shells`, or by default of the expected pit's. */
export async function layoutsTask(
  whole: FullProblem,
  input: DesignScope & { tries: LayoutTries; shells?: Shells },
  control: TaskControl,
): Promise<{ designs: Candidate[] }> {
  const { search, blank, random } = searchFor(whole, input, control);
  const shells = input.shells ?? { shell: search.problem.shell, count: search.problem.expectedShells };
  return { designs: await firstLayouts(search, shellLayouts(whole, shells), blank, input.tries, random) };
}

/** Pushbacks that exist already, as layouts to start from. */
export async function knownLayoutsTask(
  whole: FullProblem,
  input: DesignScope & { known: KnownPushbacks },
  control: TaskControl,
): Promise<{ designs: Candidate[] }> {
  const { search, random } = searchFor(whole, input, control);
  const layoutOf = shellLayouts(whole, { shell: search.problem.shell, count: search.problem.expectedShells });
  const usual = layoutOf({ ...USUAL_SHAPE, count: USUAL_SHELLS, isInward: true });
  return { designs: await knownLayouts(search, input.known, usual, random) };
}

/** One design, after one round of moves on its walls. */
export function wallsTask(
  whole: FullProblem,
  input: DesignScope & Round & { design: Candidate },
  control: TaskControl,
): Promise<Candidate> {
  const { search, random } = searchFor(whole, input, control);
  return movedWalls(search, input.design, input, random);
}

export interface PanelsInput extends DesignScope {
  design: Candidate;
  /** The moves by which the design is varied first. With none, only its sequence is settled. */
  moves: number;
  isConventional: boolean;
}

/** A design with a schedule of its panels, and the full objective of that. */
export interface Scheduled {
  design: Candidate;
  decisions: Decisions;
  objective: number;
}

/** For each block, and at most: the moves that fit a design's first plan to the full objective. */
const FITTING_MOVES = { perBlock: 4, most: 30_000 };

export async function panelsTask(
  whole: FullProblem,
  input: PanelsInput,
  control: TaskControl,
): Promise<Scheduled> {
  const { search, blank, random } = searchFor(whole, input, control);
  const design = await varied(search, input.design, input.moves, random);
  const decisions = decisionsOfDesign(search, blank, input.isConventional);
  const full = searchOf(whole, { ...input, leaves: [{ scenarios: input.scenarios, decisions }] });
  // A small problem would measure its temperature on its losses, which for a face are mostly penalties for overfilling a
  // period. That suits basin hopping, but a short annealing so hot would never get back to its start.
  Object.assign(full, { blockTemperature: search.costOfWaiting });
  const moves = Math.min(FITTING_MOVES.most, FITTING_MOVES.perBlock * whole.blocks.length);
  // The conventional design has no rival, and is annealed in full afterwards. Only a small problem does that too hot.
  if (!input.isConventional || isSmall(whole))
    await anneal(full, movesFor(full), { moves, shouldStop: control.shouldStop }, random);
  return { design, decisions: full.decisions()[0], objective: full.objective };
}
