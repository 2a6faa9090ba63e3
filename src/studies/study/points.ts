/** Values a case at one point of a study: with a fixed plan, or planned again from a neighbour's plan. */

import type { Case } from "../../case/case";
import { editedCase, type Setting } from "../../case/fields";
import { InputError } from "../../core/errors";
import type { Plan } from "../../core/plan/plan";
import { pause, stageOf } from "../../core/tasks";
import { problemWithinPits } from "../../mine/problem";
import { audit } from "../../plan/audit";
import { evaluate } from "../../plan/evaluation";
import { structuralViolations, type Violation } from "../../plan/fit";
import type { Outlook } from "../../plan/outlook";
import type { Values } from "../../plan/rows";
import { improvedPath, problemAround } from "../improve";
import type { Solution } from "../solution";
import { choicesOf, freshPlanOf, type Method, shareOfForks, withForks } from "../solve";
import type { VariantJobs } from "../variant-jobs";
import { amountOf } from "./inputs";

/** The case at some settings. Its `objective` and NPVs are those on the training realizations. */
export interface StudyPoint extends Values {
  /** By field: its value here, or for a formula, a grade or a list the factor on it. */
  settings: Record<string, number>;
  /** Null if the case holds no realization out. */
  heldOut: Values | null;
  /** Null unless some price follows a process. */
  outlook: Outlook | null;
  /** The mean NPV to quote: in the outlook, or else held out, or else in training. The plan follows its rules. */
  meanNpv: number;
  /** Means over the same realizations: the life in years, and the tonnes mined and of ore. */
  life: number;
  mined: number;
  ore: number;
  /** The kinds of hard limit that the plan breaks here. */
  broken: Violation["constraint"][];
  warnings: string[];
  plan: Plan;
}

/** A plan that starts from its neighbour's gets this share of the usual search. */
const FROM_NEIGHBOUR = 0.35;

const nameOf = (settings: Setting[]): string =>
  settings.map((own) => `${own.field.name} ${"value" in own ? "=" : "x"} ${amountOf(own)}`).join(", ") ||
  "the case itself";

/** Adds the point to an input error, since the case is sound as the user wrote it. */
export async function atPoint<Result>(
  settings: Setting[],
  work: () => Result | Promise<Result>,
): Promise<Result> {
  try {
    return await work();
  } catch (error) {
    if (!(error instanceof InputError) || settings.length === 0) throw error;
    throw new InputError(`With ${nameOf(settings)}: ${error.problem}`, {
      file: error.file,
      line: error.line,
      field: error.field,
    });
  }
}

function pointOf(
  settings: Setting[],
  { training, heldOut, warnings }: Pick<Solution, "training" | "heldOut" | "warnings">,
): StudyPoint {
  const { case: source, plan, outlook } = training;
  const quoted = heldOut ?? training.byRule ?? training;
  const { life, mined, ore } = quoted.economics();
  return {
    settings: Object.fromEntries(settings.map((own) => [own.field.name, amountOf(own)])),
    ...training.values(),
    heldOut: heldOut?.values() ?? null,
    outlook,
    meanNpv: (outlook ?? quoted).npv.mean,
    life: life.mean,
    mined,
    ore: ore.tonnes,
    broken: [...new Set(audit(source, plan).map(({ constraint }) => constraint))],
    warnings,
    plan,
  };
}

/** Gives the point at some settings. `near` is a plan to start from, and `attempt` above 0 takes another seed. */
export type Valuer = (settings: Setting[], near?: Plan, attempt?: number) => Promise<StudyPoint>;

/** Each point is what `evaluate` gives on the edited case. `count` is the number of points, for the progress bar. */
export function withFixedPlan(source: Case, plan: Plan, jobs: VariantJobs, count: number): Valuer {
  let done = 0;
  return (settings) =>
    atPoint(settings, async () => {
      await pause();
      jobs.settings.onProgress?.({ stage: nameOf(settings), fraction: Math.min(done++, count - 1) / count });
      const edited = await editedCase(source, settings);
      const heldOut = edited.heldOut.length > 0 ? evaluate(edited, plan, { on: "heldOut" }) : null;
      return pointOf(settings, { training: evaluate(edited, plan), heldOut, warnings: [] });
    });
}

/** A point is planned from the plan that is `near`, unless there is none or it does not fit the point's periods or blocks. */
export function plannedAgain(source: Case, method: Method, jobs: VariantJobs, count: number): Valuer {
  return (settings, near, attempt = 0) =>
    atPoint(settings, async () => {
      const edited = await editedCase(source, settings);
      const fits = near && JSON.stringify(near.clusters) === JSON.stringify(edited.clusters);
      const start = fits && structuralViolations(edited, near).length === 0 ? near : undefined;
      const [forks, unforked] = [shareOfForks(method), 1 - shareOfForks(method)].map(
        (share) => share / count,
      );
      const stage = stageOf("improving", unforked, nameOf(settings));
      const solution = await jobs.run(
        edited,
        start ? problemAround(edited, start) : problemWithinPits(edited),
        async (job) => {
          const path = start
            ? await improvedPath(job, start, choicesOf(edited, method), stage, FROM_NEIGHBOUR)
            : (await freshPlanOf(job, method, unforked)).best;
          return withForks(job, path, method, forks);
        },
        { seed: jobs.settings.seed + attempt },
      );
      return pointOf(settings, solution);
    });
}
