import { Characters } from "./characters";

export type DecimalMark = "." | ",";

const [PLUS, COMMA, MINUS, POINT, ZERO, NINE] = [..."+,-.09"].map((character) => character.charCodeAt(0));
const EXPONENT_LETTERS = [..."eEdD"].map((character) => character.charCodeAt(0));
const POWERS_OF_TEN = Array.from({ length: 23 }, (_, power) => Number(`1e${power}`));
const MISSING_WORD =
  /^(|[-+]?nan(\(\w*\)|q)?|-?1\.#(qnan|ind)\d*|n\/?a|<na>|n\.[ad]\.?|nd|null|none|missing|undefined|\\n|[-–—]{1,3}|[.?]|#n\/a|#nv)$/i;
const GROUPED = {
  ".": /^[1-9]\d{0,2}(,\d{2,3})*,\d{3}(\.\d*)?$/,
  ",": /^[1-9]\d{0,2}(\.\d{3})+(,\d*)?$/,
};

/** A cell of this length or more is taken for text, without trying the patterns of numbers on it. */
export const LONGEST_NUMBER = 400;

const respelled = new Characters();

/** Where a way of writing numbers was first met. */
export interface Example {
  text: string;
  row: number;
}

/**
 * Reads the numbers of one column. Until it is told the decimal mark it takes both "." and "," for
 * one, and notes what it met, since `0,5` proves a mark and `1,234` does not.
 */
export class NumberReader {
  readonly proof: Partial<Record<DecimalMark, Example>> = {};
  readonly doubt: Partial<Record<DecimalMark, Example>> = {};
  private readonly groupMark: number;
  private provedMark = 0;

  constructor(private readonly decimal?: DecimalMark) {
    this.groupMark = decimal === undefined ? 0 : decimal === "." ? COMMA : POINT;
  }

  /** The number in `text[start..end)` if it is written the way programs write numbers, or else NaN. */
  readPlain({ text, codes }: Characters, start: number, end: number, row: number): number {
    const sign = codes[start];
    const first = sign === MINUS || sign === PLUS ? start + 1 : start;
    let digits = 0;
    let markAt = -1;
    let at = first;
    for (; at < end; at++) {
      const code = codes[at];
      if (code >= ZERO && code <= NINE) digits = digits * 10 + (code - ZERO);
      else if ((code === POINT || code === COMMA) && code !== this.groupMark && markAt < 0) markAt = at;
      else break;
    }
    const leadingZero = codes[first] === ZERO;
    // Rock codes such as 01 and 1E2 take the slow way, which remembers their spelling.
    if (markAt < 0 && (at < end || (leadingZero && at - first > 1))) return Number.NaN;
    if (at - first <= (markAt < 0 ? 0 : 1)) return Number.NaN;
    const decimals = markAt < 0 ? 0 : at - markAt - 1;
    const power = (at < end ? readExponent(codes, at, end) : 0) - decimals;
    if (Number.isNaN(power)) return Number.NaN;
    if (markAt >= 0 && codes[markAt] !== this.provedMark) {
      const whole = markAt - first;
      const mayGroup = at === end && decimals === 3 && whole >= 1 && whole <= 3 && !leadingZero;
      const mark = text[markAt] as DecimalMark;
      (mayGroup ? this.doubt : this.proof)[mark] ??= { text: text.slice(start, end), row };
      if (!mayGroup) this.provedMark = codes[markAt];
    }
    // Within these bounds both operands are exact, so the result is rounded just as Number() rounds.
    let value: number;
    if (digits <= Number.MAX_SAFE_INTEGER && power >= -22 && power <= 22)
      value = power < 0 ? digits / POWERS_OF_TEN[-power] : digits * POWERS_OF_TEN[power];
    else value = Number(`${text.slice(first, at).replace(",", ".")}e${power + decimals}`);
    if (value === Number.POSITIVE_INFINITY) return Number.NaN;
    return sign === MINUS ? 0 - value : value;
  }

  /** The number in a cell as people and spreadsheets write it: `1 234,5`, `($99)`, `0.5%`. Or else NaN. */
  readSpelled(cell: string, row: number): number {
    let text = cell.replace(/^'|\s?%$|(US|A|C|R)?[$€£¥]\s?|\s[$€£¥]$/g, "").replace(/[−–]/g, "-");
    text = text.replace(/^\((.*)\)$|^([\d.,]+)-$/, "-$1$2");
    const sign = /^[-+]/.test(text) ? text[0] : "";
    text = text.slice(sign.length);
    if (/^\d{1,3}([\s'’]\d{3})+([.,]\d*)?$/.test(text)) text = text.replace(/[\s'’]/g, "");
    for (const mark of [".", ","] as const) {
      const settled = this.decimal ? this.decimal === mark : /[.,].*[.,]/.test(text);
      if (!settled || !GROUPED[mark].test(text)) continue;
      this.proof[mark] ??= { text: cell, row };
      text = text.replaceAll(mark === "." ? "," : ".", "");
    }
    if (/^\d+([ed][-+]?\d+)?$/i.test(text)) {
      const value = Number(sign + text.replace(/d/i, "e"));
      return Number.isFinite(value) ? value + 0 : Number.NaN;
    }
    if (!/^[\d.,]/.test(text)) return Number.NaN;
    return this.readPlain(respelled.hold(sign + text), 0, sign.length + text.length, row);
  }
}

/** Fortran writes D for E, and drops the letter before an exponent of three digits. */
function readExponent(codes: Uint16Array, start: number, end: number): number {
  const hasLetter = EXPONENT_LETTERS.includes(codes[start]);
  let at = hasLetter ? start + 1 : start;
  const sign = at < end ? codes[at] : 0;
  const hasSign = sign === MINUS || sign === PLUS;
  if (hasSign) at++;
  if (at === end || end - at > 4 || (!hasLetter && !(hasSign && end - at === 3))) return Number.NaN;
  let exponent = 0;
  for (; at < end; at++) {
    const code = codes[at];
    if (code < ZERO || code > NINE) return Number.NaN;
    exponent = exponent * 10 + (code - ZERO);
  }
  return sign === MINUS ? -exponent : exponent;
}

export function isNumber(cell: string): boolean {
  return (
    cell.length < LONGEST_NUMBER && /\d/.test(cell) && !Number.isNaN(new NumberReader().readSpelled(cell, 0))
  );
}

export function isMissingWord(cell: string): boolean {
  return MISSING_WORD.test(cell);
}
