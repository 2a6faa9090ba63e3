// How the exercises of the notebook with this name are marked. It gives the answers away.
import { annealPlan, type Case, type CustomMove } from "orebranch";

export function kept() {
  const hint = (answer: number) =>
    answer > 1 ? "A loss is a negative gain." : "Divide the gain by the temperature, and raise e to that.";
  return { expected: Math.exp(-1.5), tolerance: 0.02, hint };
}

export function tooHot(anneal: (temperature: number) => { value: number }, warm: { value: number }) {
  return {
    expected: (temperature: number) => temperature > 0.3 && anneal(temperature).value < warm.value / 2,
    hint: "Raise it tenfold at a time.",
  };
}

export async function delay(mine: Case, move: CustomMove | undefined) {
  let isBetter = false;
  if (move?.propose) {
    const start = await annealPlan(mine, { start: "greedy", moves: 0 });
    const after = await annealPlan(mine, { from: start.plan, moves: 50_000, only: [], add: [move] });
    isBetter = after.objective > start.objective;
  }
  return { expected: () => isBetter, hint: "Copy the first lines of advanceFace, and change the year." };
}
