/** What charts and reports both read from a study. */

import type { StudyPoint } from "./points";
import type { StudiedField, Study } from "./study";

/** The fields that are varied, without those that follow them. */
export const leadsOf = ({ fields }: Study): StudiedField[] => fields.filter(({ tiedTo }) => tiedTo === null);

/** A value such as "1,280" or "25M", or a factor such as "-10%". */
export function amountText({ isFactor }: StudiedField, amount: number, digits = 6): string {
  if (isFactor)
    return `${(100 * (amount - 1)).toLocaleString("en-US", { maximumFractionDigits: digits / 2, signDisplay: "exceptZero" })}%`;
  const [unit, suffix] = Math.abs(amount) >= 1e6 ? [1e6, "M"] : [1, ""];
  return (amount / unit).toLocaleString("en-US", { maximumSignificantDigits: digits }) + suffix;
}

/** An input of a tornado, with its points at its lowest and its highest value. */
export interface Swing {
  field: StudiedField;
  low: StudyPoint;
  high: StudyPoint;
  /** The range of the NPV over those two and the case itself. */
  swing: number;
}

/** The widest first. */
export const swingsOf = (study: Study): Swing[] =>
  leadsOf(study)
    .flatMap((field) => {
      // A point's first setting is that of the field that was varied.
      const own = study.points
        .filter(({ settings }) => Object.keys(settings)[0] === field.field)
        .sort((a, b) => a.settings[field.field] - b.settings[field.field]);
      if (own.length === 0) return [];
      const [low, high] = [own[0], own[own.length - 1]];
      const npvs = [low, high, study.base ?? low].map(({ meanNpv }) => meanNpv);
      return { field, low, high, swing: Math.max(...npvs) - Math.min(...npvs) };
    })
    .sort((a, b) => b.swing - a.swing);
