/** Checks that a model which was read without a fault also makes sense. Each doubt names its likely cause and the cure. */
import type { ReadOptions } from "../../../deposit/source";
import type { LoadedBlockModel } from "../loaded";
import { isBareValue, isCode, isDensity, isGrade, isMoney, isPlainGrade, isTonnes } from "../vocabulary";
import { copiedRealizations, normalScores, otherUnit } from "./grades";
import { airWithWeight, impossibleDensity, upsideDown } from "./ground";
import { codeAsMoney } from "./money";
import type { Model, Use } from "./use";

const CHECKS: ((model: Model, use: Use) => string[])[] = [
  impossibleDensity,
  otherUnit,
  normalScores,
  codeAsMoney,
  airWithWeight,
  upsideDown,
  copiedRealizations,
];

export const doubtsAbout = (model: Model, use: Use): string[] => CHECKS.flatMap((check) => check(model, use));

const TRANSFORMED = /(^|[\W_])(ns|nscores?|ln|log|gauss\w*)([\W_]|$)/i;

/** What the attributes seem to be for, where no case says. */
export function useByNames({ attributes, understood }: LoadedBlockModel, options: ReadOptions): Use {
  const names = Object.keys(understood.columns).filter((name) => !attributes[name].labels);
  const isOther = (name: string): boolean => [isMoney, isDensity, isTonnes, isCode].some((is) => is(name));
  const isSimulated = (name: string): boolean => attributes[name].values.length > 1;
  // CU_KE and SG_SAMPLES are about a grade and a density, and are not one. A grade may also go by any name, such as "value".
  const grades = [
    names.filter((name) => isPlainGrade(name) || (isGrade(name) && isSimulated(name))),
    names.filter(isGrade),
    names.filter((name) => !isOther(name) && (isBareValue(name) || isSimulated(name))),
  ].find(({ length }) => length > 0);
  const [density] = names.filter(isDensity).sort((a, b) => a.length - b.length);
  return {
    options,
    grades: (grades ?? []).flatMap((name) => (TRANSFORMED.test(name) ? [] : { name })),
    money: names.filter(isMoney),
    weights: names.flatMap((name) => {
      const values = attributes[name].values[0];
      return isTonnes(name) || name === density ? { name, values, isDensity: !isTonnes(name) } : [];
    }),
  };
}
