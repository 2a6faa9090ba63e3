// How the exercises of the notebook with this name are marked. It gives the answers away.
import { type Case, evaluate, loadCase, type Solution } from "orebranch";

export function headGrade() {
  const hint = (answer: number) =>
    Math.abs(answer - 0.75) < 0.03
      ? "Weigh each grade by the tonnes that are admitted."
      : "Fill the mill from the richest parcel down. The last one to get in is split.";
  return { expected: (1.2 * 0.9 + 0.8 * 0.6) / 2, hint };
}

export function undiggable(hard: Solution, dug: Solution) {
  const hint = (answer: number) =>
    answer > 1
      ? "Give a fraction: 10% is 0.1."
      : "Divide the difference by the NPV of the plan with free shapes.";
  return { expected: 1 - dug.heldOut.npv.mean / hard.heldOut.npv.mean, tolerance: 0.02, hint };
}

export async function fall({ spec }: Case, { plan, heldOut }: Solution) {
  const dearer = await loadCase({
    ...spec,
    finance: { ...spec.finance, capital: spec.finance.capital + 100e6 },
  });
  const hint = (answer: number) =>
    Math.abs(answer - 100e6) < 1e6
      ? "That would be so without tax. What does depreciation do?"
      : "Give the fall as a positive number of dollars, not of millions.";
  return {
    expected: heldOut.npv.mean - evaluate(dearer, plan, { on: "heldOut" }).npv.mean,
    tolerance: 0.01,
    hint,
  };
}
