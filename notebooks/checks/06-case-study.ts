// How the exercises of the notebook with this name are marked. It gives the answers away.
import type { Comparison } from "orebranch";

export function largest({ steps }: Comparison) {
  const rises = steps.slice(1).map(({ heldOut }, step) => heldOut.npv.mean - steps[step].heldOut.npv.mean);
  return {
    expected: steps[rises.indexOf(Math.max(...rises)) + 1].name,
    hint: "Compare each step's held-out NPV with that of the step before it. Avoided penalties do not count.",
  };
}

export function fairUplift({ dynamic, twoStageCharged }: Comparison) {
  const uplift = dynamic.heldOut.npv.p50 / twoStageCharged.heldOut.npv.p50 - 1;
  const hint = (answer: number) =>
    Math.abs(answer) > 1
      ? "Give only the excess, as a fraction: 10% more is 0.1."
      : "Take both from the held-out P50 column.";
  // Wide enough for an answer read from the table, and too narrow for the uplift with free trucks.
  return { expected: (answer: number) => Math.abs(answer - uplift) < 0.002, hint };
}
