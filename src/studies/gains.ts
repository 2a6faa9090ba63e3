import type { Evaluation } from "../plan/evaluation";
import { type Gain, pairedGain } from "../statistics";
import type { Solution } from "./solution";

/** A gain on the training realizations, and on the held-out ones if there are any. */
export interface PairedGain {
  training: Gain;
  heldOut: Gain | null;
}

export function gainOf(before: Solution, after: Solution, value: "objective" | "npv"): PairedGain {
  const between = (a: Evaluation, b: Evaluation): Gain =>
    pairedGain(
      a.realizations.map((row) => row[value]),
      b.realizations.map((row) => row[value]),
    );
  return {
    training: between(before.training, after.training),
    heldOut: before.heldOut && after.heldOut && between(before.heldOut, after.heldOut),
  };
}

export const gainsOf = (before: Solution, after: Solution): Record<"objective" | "npv", PairedGain> => ({
  objective: gainOf(before, after, "objective"),
  npv: gainOf(before, after, "npv"),
});
