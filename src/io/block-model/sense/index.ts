/** Checks that a model which was read without a fault also makes sense. Each doubt names its likely cause and the cure. */
import type { ReadOptions } from "../../../deposit/source";
import type { LoadedBlockModel } from "../loaded";
import { isBareValue, isCode, isDensity, isGrade, isMoney, isTonnes } from "../vocabulary";
import { copiedRealizations, normalScores, otherUnit } from "./grades";
import { airWithWeight, codeAsMoney, impossibleDensity, upsideDown } from "./ground";
import type { Use } from "./use";

const CHECKS: ((model: LoadedBlockModel, use: Use) => string[])[] = [
  impossibleDensity,
  otherUnit,
  normalScores,
  codeAsMoney,
  airWithWeight,
  upsideDown,
  copiedRealizations,
];

export const doubtsAbout = (model: LoadedBlockModel, use: Use): string[] =>
  CHECKS.flatMap((check) => check(model, use));

/** What the attributes seem to be for, where no case says. */
export function useByNames({ attributes, understood }: LoadedBlockModel, options: ReadOptions): Use {
  const names = Object.keys(understood.columns).filter((name) => !attributes[name].labels);
  const isOther = (name: string): boolean => [isMoney, isDensity, isTonnes, isCode].some((is) => is(name));
  const named = names.filter(
    (name) => isGrade(name) && !/(^|[\W_])(ns|nscores?|ln|log|gauss\w*)([\W_]|$)/i.test(name),
  );
  // A grade may go by any name, such as GSLIB's "value".
  const unnamed = names.filter(
    (name) => !isOther(name) && (isBareValue(name) || attributes[name].values.length > 1),
  );
  return {
    options,
    grades: (names.some(isGrade) ? named : unnamed).map((name) => ({ name })),
    money: names.filter(isMoney),
    weights: names.flatMap((name) => {
      const values = attributes[name].values[0];
      return isTonnes(name) || isDensity(name) ? { name, values, isDensity: !isTonnes(name) } : [];
    }),
  };
}
