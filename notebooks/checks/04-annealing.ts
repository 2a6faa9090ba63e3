// How the exercises of the notebook with this name are marked. It gives the answers away.
import { annealPlan, type Case, type CustomMove } from "orebranch";

export function kept() {
  const hint = (answer: number) =>
    answer > 1 ? "A loss is a negative gain." : "Divide the gain by the temperature, and raise e to that.";
  return { expected: Math.exp(-1.5), tolerance: 0.02, hint };
}

export function tooHot(anneal: (temperature: number) => { value: number }) {
  return {
    expected: (temperature: number) => temperature > 0.3 && anneal(temperature).value < anneal(0.3).value / 2,
    hint: "Raise it tenfold at a time.",
  };
}

export async function delay(mine: Case, move: CustomMove | undefined) {
  // The years by which the move asks to shift blocks. A move that advances them can improve the plan too.
  const asked = new Set<number>();
  let isBetter = false;
  if (move?.propose) {
    const watched: CustomMove = {
      name: "watched",
      propose(trial) {
        const shift = (block: number, period: number) => {
          asked.add(period - trial.periodOf(block));
          return trial.shift(block, period);
        };
        move.propose(Object.assign(Object.create(trial), { shift }));
      },
    };
    const start = await annealPlan(mine, { start: "greedy", moves: 0 });
    const after = await annealPlan(mine, { from: start.plan, moves: 50_000, only: [], add: [watched] });
    isBetter = after.objective > start.objective;
  }
  const hint = [...asked].some((years) => years < 0)
    ? "Your move brings a block forward. A delay is a later year."
    : "Copy the first lines of advanceFace, and shift the block to the year after its own.";
  return { expected: () => isBetter && [...asked].join() === "1", hint };
}
