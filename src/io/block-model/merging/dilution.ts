import { type BlockAttribute, realizationOf } from "../../../deposit/block-model";
import type { Dilution } from "../loaded";

/** Compares the ore above a cut-off among the parts with that among the blocks that they were merged into. */
export function measureDilution(
  fine: BlockAttribute,
  merged: BlockAttribute,
  tonnes: BlockAttribute,
  { parts, starts }: { parts: Int32Array; starts: Int32Array },
  givenCutOff?: number,
): Dilution {
  const count = Math.max(fine.values.length, tonnes.values.length);
  const eachPart = (visit: (weight: number, grade: number, mergedGrade: number) => void): void => {
    for (let realization = 0; realization < count; realization++) {
      const [weights, before, after] = [tonnes, fine, merged].map((attribute) =>
        realizationOf(attribute, realization),
      );
      for (let block = 0; block < after.length; block++)
        for (let at = starts[block]; at < starts[block + 1]; at++)
          visit(weights[parts[at]], before[parts[at]] || 0, after[block] || 0);
    }
  };
  const all = { tonnes: 0, metal: 0 };
  if (givenCutOff === undefined)
    eachPart((weight, grade) => {
      all.tonnes += weight;
      all.metal += weight * grade;
    });
  const cutOff = givenCutOff ?? Number((all.metal / (all.tonnes || 1)).toPrecision(3));
  const [before, after, kept] = [0, 1, 2].map(() => ({ tonnes: 0, metal: 0 }));
  eachPart((weight, grade, mergedGrade) => {
    if (grade >= cutOff) {
      before.tonnes += weight;
      before.metal += weight * grade;
    }
    if (mergedGrade < cutOff) return;
    after.tonnes += weight;
    after.metal += weight * mergedGrade;
    if (grade >= cutOff) kept.tonnes += weight;
  });
  const ore = (sum: typeof all): Dilution["before"] => ({
    tonnes: sum.tonnes / count,
    grade: sum.metal / (sum.tonnes || 1),
  });
  const shareLeft = (sum: typeof all): number => (sum.tonnes > 0 ? 1 - kept.tonnes / sum.tonnes : 0);
  return {
    cutOff,
    before: ore(before),
    after: ore(after),
    dilution: shareLeft(after),
    oreLoss: shareLeft(before),
  };
}
