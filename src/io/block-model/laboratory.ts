/** What assay laboratories write in place of a number. */
import { NumberReader } from "./numbers";
import { quoted } from "./wording";

const NOT_SAMPLED =
  /^(ns|nss|nr|is|ins|lnr|snr|nsr|(not?|un)(sampled?|assay(ed)?|analy[sz]ed|received)|insuf\w*)$/;
const NOT_DETECTED = /^(<|[<b]?(dl|ld|lo[dqr]|mdl|lld)|bd|tr|trace|nil|notdetected|belowdetection(limit)?)$/;

const lettersOf = (word: string): string => word.toLowerCase().replace(/[\s./_-]/g, "");

/** The number in `<0.01` or `>10`, or else NaN. */
function limitIn(word: string): number {
  const [, limit] = /^[<>≤≥]=?\s*(.{1,30})$/.exec(word) ?? [];
  return limit ? new NumberReader().readSpelled(limit, 0) : Number.NaN;
}

export function isLaboratoryWord(word: string): boolean {
  return limitIn(word) >= 0 || NOT_SAMPLED.test(lettersOf(word)) || NOT_DETECTED.test(lettersOf(word));
}

/** Half of a lower limit, all of an upper one, zero for a trace, and NaN for no sample. */
export function laboratoryValue(word: string): number {
  const limit = limitIn(word);
  if (limit >= 0) return /^[<≤]/.test(word) ? limit / 2 : limit;
  return NOT_DETECTED.test(lettersOf(word)) ? 0 : Number.NaN;
}

export function describeStandIns(words: string[]): string {
  const shown = words
    .sort()
    .slice(0, 8)
    .map((word) => {
      const value = laboratoryValue(word);
      return `${quoted(word)} as ${Number.isNaN(value) ? "missing" : value}`;
    });
  return `They were read so: ${shown.join(", ")}${words.length > shown.length ? ", and the rest alike" : ""}.`;
}
