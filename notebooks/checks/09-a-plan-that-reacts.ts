// How the exercises of the notebook with this name are marked. It gives the answers away.
import { type Case, evaluate, type Solution } from "orebranch";

export function wider() {
  const hint = (answer: number) =>
    answer > 100
      ? "You learn of the slump only after its first year, and must pay for that year. Answer in millions."
      : "Add up a boom that is mined to the end, and a slump that closes after the second year. Take their mean.";
  return { expected: (200 - 50) / 2, hint };
}

export function withClosure() {
  const hint = (answer: number) =>
    answer === 15
      ? "That is the NPV of the plan that reacts. Take off the static plan's."
      : "Does the static plan escape the cost of closing?";
  return { expected: 25, hint };
}

export function overstated(aboutMedian: Case, { plan, outlook }: Solution) {
  const hint = (answer: number) =>
    Math.abs(answer) < 1e4
      ? "Give dollars, and not millions."
      : "Use `outlook.npv.mean` on both sides, and take the lower from the higher.";
  const expected = outlook ? evaluate(aboutMedian, plan).outlook.npv.mean - outlook.npv.mean : 0;
  return { expected, tolerance: 0.01, hint };
}
