/** Each command that takes a case: what it loads, which library function it calls, and how it shows the result. */

import type { Case } from "../case/case";
import { InputError } from "../core/errors";
import type { Plan } from "../core/plan/plan";
import { loadCase } from "../io/load-case";
import { loadPlan } from "../io/plan-file";
import { audit } from "../plan/audit";
import { evaluate } from "../plan/evaluation";
import { horizonWarnings } from "../plan/horizon";
import { checkQueue } from "../queue/watchdog";
import type { Judged } from "../report/judged";
import { RESULT_NAMES, writeTables } from "../report/write-results";
import { compare } from "../studies/compare";
import { type FrontierOptions, frontier } from "../studies/frontier";
import { hasSchedule, valueSchedule } from "../studies/given-schedule";
import { type MidTermOptions, midTermPlan } from "../studies/mid-term";
import { type ReplanOptions, replan } from "../studies/replan/replan";
import { type SolveOptions, solve } from "../studies/solve";
import { type StudyOptions, study } from "../studies/study/study";
import { type SweepOptions, sweep } from "../studies/sweep";
import { whereToDrill } from "../studies/where-to-drill";
import {
  comparisonJson,
  evaluationJson,
  frontierJson,
  guideJson,
  midTermJson,
  replanJson,
  solutionJson,
  studyJson,
  sweepJson,
} from "./as-json";
import { comparisonText, evaluationText, midTermText, solutionText, studyText, sweepText } from "./as-text";
import { jobOptionsOf, type OutputFlags, type SearchFlags } from "./flags";
import { print } from "./print";
import { ProgressLine } from "./progress";
import { prepareOut, runSearch, wrote } from "./run";
import type { InputFlags } from "./study-flags";

/** Loads a case and, if `--from` names one, the plan to start from. */
async function loadWithStart(
  caseFile: string,
  planFile: string | undefined,
): Promise<{ source: Case; from: Plan | undefined; inputs: string[] }> {
  const from = planFile === undefined ? undefined : await loadPlan(planFile);
  return { source: await loadCase(caseFile), from, inputs: [caseFile, planFile ?? caseFile] };
}

export async function runCompare(caseFile: string, flags: SearchFlags): Promise<void> {
  await checkQueue(flags);
  const source = await loadCase(caseFile);
  await runSearch(flags, {
    source,
    inputs: [caseFile],
    outputs: RESULT_NAMES.comparison,
    search: (control) => compare(source, { ...jobOptionsOf(flags), ...control }),
    json: comparisonJson,
    text: comparisonText,
  });
}

export async function runSolve(
  caseFile: string,
  flags: SearchFlags & Pick<SolveOptions, "method"> & { from?: string },
): Promise<void> {
  await checkQueue(flags);
  const { source, from, inputs } = await loadWithStart(caseFile, flags.from);
  await runSearch(flags, {
    source,
    inputs,
    outputs: RESULT_NAMES[hasSchedule(source) && !from ? "improved" : "solution"],
    search: (control) => solve(source, { ...jobOptionsOf(flags), method: flags.method, from, ...control }),
    json: solutionJson,
    text: solutionText,
  });
}

export async function runReplan(
  caseFile: string,
  planFile: string,
  flags: SearchFlags & Pick<ReplanOptions, "after" | "branch" | "method"> & { previous?: string },
): Promise<void> {
  await checkQueue(flags);
  const { after, branch, method } = flags;
  const [plan, source] = [await loadPlan(planFile), await loadCase(caseFile)];
  const previous = flags.previous === undefined ? undefined : await loadCase(flags.previous);
  await runSearch(flags, {
    source,
    inputs: [caseFile, planFile, flags.previous ?? caseFile],
    outputs: RESULT_NAMES.replan,
    search: (control) =>
      replan(source, plan, { ...jobOptionsOf(flags), after, branch, method, previous, ...control }),
    json: replanJson,
    text: solutionText,
  });
}

export async function runStudy(
  caseFile: string,
  flags: SearchFlags & InputFlags & Pick<StudyOptions, "method"> & { plan?: string; from?: string },
): Promise<void> {
  await checkQueue(flags);
  const { vary, tornado, breakEven, method } = flags;
  const plan = flags.plan === undefined ? undefined : await loadPlan(flags.plan);
  const { source, from, inputs } = await loadWithStart(caseFile, flags.from);
  await runSearch(flags, {
    source,
    inputs: [...inputs, flags.plan ?? caseFile],
    outputs: RESULT_NAMES.study,
    search: (control) =>
      study(source, { ...jobOptionsOf(flags), vary, tornado, breakEven, method, plan, from, ...control }),
    json: studyJson,
    text: studyText,
  });
}

export async function runSweep(
  caseFile: string,
  flags: SearchFlags &
    Pick<SweepOptions, "method" | "parameter" | "values" | "investment"> & { from?: string },
): Promise<void> {
  await checkQueue(flags);
  const { method, parameter, values, investment } = flags;
  const { source, from, inputs } = await loadWithStart(caseFile, flags.from);
  await runSearch(flags, {
    source,
    inputs,
    outputs: RESULT_NAMES.sweep,
    search: (control) =>
      sweep(source, { ...jobOptionsOf(flags), method, parameter, values, investment, from, ...control }),
    json: sweepJson,
    text: sweepText,
  });
}

export async function runFrontier(
  caseFile: string,
  flags: SearchFlags & Pick<FrontierOptions, "method" | "tail" | "weights">,
): Promise<void> {
  await checkQueue(flags);
  const { method, tail, weights } = flags;
  const source = await loadCase(caseFile);
  await runSearch(flags, {
    source,
    inputs: [caseFile],
    outputs: RESULT_NAMES.frontier,
    search: (control) => frontier(source, { ...jobOptionsOf(flags), method, tail, weights, ...control }),
    json: frontierJson,
    text: studyText,
  });
}

export async function runWhereToDrill(
  caseFile: string,
  flags: SearchFlags & { from?: string },
): Promise<void> {
  await checkQueue(flags);
  const { source, from, inputs } = await loadWithStart(caseFile, flags.from);
  await runSearch(flags, {
    source,
    inputs,
    outputs: RESULT_NAMES.whereToDrill,
    search: (control) => whereToDrill(source, { ...jobOptionsOf(flags), from, ...control }),
    json: guideJson,
    text: studyText,
  });
}

export async function runMidTerm(
  caseFile: string,
  planFile: string,
  flags: SearchFlags & Pick<MidTermOptions, "years" | "terms">,
): Promise<void> {
  const { seed, effort, years, terms } = flags;
  const source = await loadCase(caseFile);
  const plan = await loadPlan(planFile);
  await runSearch(flags, {
    source,
    inputs: [caseFile, planFile],
    outputs: RESULT_NAMES.midTerm,
    search: (control) => midTermPlan(source, plan, { seed, effort, years, terms, ...control }),
    resumable: false,
    json: (solution) => midTermJson(solution, source),
    text: (solution) => midTermText(solution, source, evaluate(source, plan), years ?? 0),
  });
}

function fingerprintWarnings({ fingerprint }: Case, plan: Plan): string[] {
  const warnings: string[] = [];
  if (plan.fingerprint.deposit !== fingerprint.deposit)
    warnings.push(
      "The plan was made on other blocks or training realizations than this case has. " +
        "Every realization here is new to it, and chooses its branch by the rules.",
    );
  if (plan.fingerprint.settings !== fingerprint.settings)
    warnings.push(
      "The plan was made for a case with other settings. It is valued and audited with this case's.",
    );
  return warnings;
}

export async function runEvaluate(
  caseFile: string,
  planFile: string | undefined,
  flags: OutputFlags,
): Promise<void> {
  const source = await loadCase(caseFile);
  const isGiven = planFile === undefined;
  if (isGiven && !hasSchedule(source))
    throw new InputError('Name a plan after the case, or give its mines a "scheduleColumn" to value that.');
  const plan = isGiven ? (await valueSchedule(source)).plan : await loadPlan(planFile);
  const violations = audit(source, plan);
  const warnings = [...source.warnings, ...fingerprintWarnings(source, plan)];
  let judged: Judged | null = null;
  const show = (): void =>
    print(
      flags,
      () => evaluationJson(judged, violations, warnings),
      () => evaluationText(judged, violations, warnings),
    );
  try {
    const heldOut = source.heldOut.length > 0 ? evaluate(source, plan, { on: "heldOut" }) : null;
    judged = { training: evaluate(source, plan), heldOut };
    warnings.push(...horizonWarnings(judged.training));
  } catch (error) {
    if (!(error instanceof InputError) || violations.length === 0) throw error;
    // A plan that cannot even be valued still has its list of violations.
    show();
    throw new InputError(error.problem, { file: planFile });
  }
  if (!flags.out) return show();
  const outputs = RESULT_NAMES[isGiven ? "given" : "evaluation"];
  await prepareOut({ source, inputs: [caseFile, planFile ?? caseFile], outputs }, flags.out);
  const written = await writeTables(judged, flags.out, isGiven);
  show();
  new ProgressLine().say(wrote(written, flags.out));
}
