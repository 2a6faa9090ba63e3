// How the exercises of the notebook with this name are marked. It gives the answers away.
import type { BlockRow, Case, UltimatePits } from "orebranch";

export function metal([{ tonnes, grades }]: BlockRow[]) {
  const expected = (tonnes * grades.copper) / 100;
  const hint = (answer: number) =>
    answer > 50 * expected ? "The grade is in per cent." : "Metal is the block's tonnes times its grade.";
  return { expected, hint };
}

export function doubtful({ realizations }: UltimatePits) {
  const isInDoubt = (_: number, block: number) =>
    new Set(realizations.map(({ inside }) => inside[block])).size === 2;
  return {
    expected: realizations[0].inside.filter(isInDoubt).length,
    tolerance: 0,
    hint: "Leave out both the blocks that no pit holds and those that all do. Two conditions are joined with &&.",
  };
}

export function understatedAt(
  { training }: Case,
  oreTonnes: (realization: number | "mean", cutOff: number) => number,
) {
  const meanOre = (grade: number) =>
    training.reduce((total, r) => total + oreTonnes(r, grade), 0) / training.length;
  const hint = (grade: number) =>
    meanOre(grade) === 0
      ? "No realization has ore as rich as that. Try a lower cut-off."
      : "Averaging removes the richest blocks. Try a higher cut-off.";
  return { expected: (grade: number) => oreTonnes("mean", grade) < meanOre(grade) / 2, hint };
}
