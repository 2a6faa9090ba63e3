import type { Evaluation } from "../plan/evaluation";
import { gainIn } from "../plan/outlook";
import { type Gain, pairedGain } from "../support/statistics";
import type { Solution } from "./solution";

/** A gain on the training realizations, and on the held-out ones if there are any. */
export interface PairedGain {
  training: Gain;
  heldOut: Gain | null;
}

/** What one plan gains over another. Only `npv` and `npvAtCapacity` are money. */
export interface Gains {
  npv: PairedGain;
  npvAtCapacity: PairedGain;
  /** The fall in target and width penalties. */
  penaltiesAvoided: PairedGain;
  /** The NPV gained plus the penalties avoided. */
  objective: PairedGain;
}

export function gainOf(before: Solution, after: Solution, value: keyof Gains): PairedGain {
  const valuesOf = ({ realizations }: Evaluation): number[] =>
    realizations.map((row) => (value === "penaltiesAvoided" ? row.objective - row.npv : row[value]));
  const between = (a: Evaluation, b: Evaluation): Gain => pairedGain(valuesOf(a), valuesOf(b));
  return {
    training: between(before.training, after.training),
    heldOut: before.heldOut && after.heldOut && between(before.heldOut, after.heldOut),
  };
}

export const gainsOf = (before: Solution, after: Solution): Gains => ({
  npv: gainOf(before, after, "npv"),
  npvAtCapacity: gainOf(before, after, "npvAtCapacity"),
  penaltiesAvoided: gainOf(before, after, "penaltiesAvoided"),
  objective: gainOf(before, after, "objective"),
});

/** The NPV gained in the futures of the outlook. Null without one. */
export function gainInOutlook({ training: before }: Solution, { training: after }: Solution): Gain | null {
  if (!after.outlook) return null;
  const { futures, outcomes } = after.judged;
  return gainIn(
    after.case,
    futures,
    outcomes.map(({ npv }, future) => npv - before.judged.outcomes[future].npv),
  );
}

/** A gain in NPV, wherever it can be measured. */
export interface NpvGain extends PairedGain {
  outlook: Gain | null;
}

/** With both plans following their rules, even in training. */
export function gainByRule(before: Solution, after: Solution): NpvGain {
  const [ruled, other] = [before, after].map((own) => ({
    ...own,
    training: own.training.byRule ?? own.training,
  }));
  return { ...gainOf(ruled, other, "npv"), outlook: gainInOutlook(before, after) };
}
