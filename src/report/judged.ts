/** The sets of realizations that a plan is judged on, and what reports call them. */
import type { Evaluation } from "../plan/evaluation";
import type { Solution } from "../studies/solution";
import { MoneyScale } from "./numbers";

/** A plan as judged on the training realizations, and on the held-out ones if there are any. */
export type Judged = Pick<Solution, "training" | "heldOut">;

export const SET_NAMES: Record<keyof Judged, string> = { training: "training", heldOut: "held out" };

export const setsOf = ({ heldOut }: Judged): (keyof Judged)[] =>
  heldOut ? ["training", "heldOut"] : ["training"];

export const trainingLabel = ({ byRule }: Evaluation): string => (byRule ? "training, by vote" : "training");

export interface LabelledEvaluation {
  label: string;
  evaluation: Evaluation;
}

/** A plan that forks by votes has two evaluations in training: by vote, and by rule. */
export const evaluationsOf = ({ training, heldOut }: Judged): LabelledEvaluation[] => [
  { label: trainingLabel(training), evaluation: training },
  ...(training.byRule ? [{ label: "training, by rule", evaluation: training.byRule }] : []),
  ...(heldOut ? [{ label: SET_NAMES.heldOut, evaluation: heldOut }] : []),
];

export const scaleOf = ({ case: source, npv }: Evaluation): MoneyScale =>
  new MoneyScale(source.spec.currency, npv.mean);
