import { InputError } from "../core/errors";
import { quoted } from "./block-model/wording";
import { streamText } from "./text";

const [SPACE, MINUS, POINT, ZERO, NINE, COLON] = [..." -.09:"].map((character) => character.charCodeAt(0));
const NUMBER = /^[-+]?(\d+\.?\d*|\.\d+)([ed][-+]?\d+)?$/i;
/** Up to so many digits are held exactly, so one division rounds just as `Number` does. */
const EXACT_DIGITS = 15;
const POWERS_OF_TEN = Array.from({ length: EXACT_DIGITS + 1 }, (_, power) => Number(`1e${power}`));
const LONGEST_LINE = 100_000_000;

/** Reads a file of numbers separated by blanks or, as MineLib allows, colons, line by line, without making a string of each. */
export class NumberLines {
  /** The number of the current line. */
  line = 0;
  /** The current line's fields are the first `count` of these. One that is no finite number is NaN. */
  readonly fields: number[] = [];
  count = 0;
  private piece = "";
  private start = 0;
  private end = 0;

  constructor(readonly file: string) {}

  /** Calls `visit` at each line that is neither blank nor a comment after % or #. */
  async forEach(visit: () => void): Promise<void> {
    let rest = "";
    const visitLines = (piece: string): void => {
      this.piece = piece;
      this.start = 0;
      for (let end = piece.indexOf("\n"); end >= 0; end = piece.indexOf("\n", this.start)) {
        this.end = end;
        this.line++;
        this.split();
        if (this.count > 0 && !(Number.isNaN(this.fields[0]) && /^[%#]/.test(this.text))) visit();
        this.start = end + 1;
      }
      rest = piece.slice(this.start);
      if (rest.length > LONGEST_LINE) throw this.error("The next line never ends. Check the file's name.");
    };
    for await (const piece of streamText(this.file, { keepReturns: true })) visitLines(rest + piece);
    visitLines(`${rest}\n`);
  }

  get text(): string {
    return this.piece.slice(this.start, this.end).trim();
  }

  /** The current line's fields as they are written. */
  get words(): string[] {
    return this.text.split(/[\s:]+/).filter(Boolean);
  }

  error(problem: string): InputError {
    return new InputError(problem, { file: this.file, line: this.line });
  }

  /** Refuses a line that is not `count` numbers. `form` says what they should be. */
  expect(count: number, form: string): void {
    let fits = this.count === count;
    for (let field = 0; fits && field < count; field++) fits = !Number.isNaN(this.fields[field]);
    if (!fits) throw this.error(`Expected ${form}, but found ${quoted(this.text)}. Correct the line.`);
  }

  /** A field that numbers one of `count` things from zero. */
  index(field: number, count: number, noun: string): number {
    const value = this.fields[field];
    if (Number.isInteger(value) && value >= 0 && value < count) return value;
    const advice =
      count > 0 ? `Use a whole number from 0 to ${count - 1}.` : "The model's header declares none.";
    throw this.error(`There is no ${noun} ${this.words[field]}. ${advice}`);
  }

  private split(): void {
    const { piece, end, fields } = this;
    let count = 0;
    for (let at = this.start; at < end; at++) {
      if (piece.charCodeAt(at) <= SPACE || piece.charCodeAt(at) === COLON) continue;
      const first = at;
      const sign = piece.charCodeAt(at) === MINUS ? -1 : 1;
      let whole = 0;
      let digits = 0;
      let point = -1;
      let plain = true;
      if (sign < 0) at++;
      for (let code = piece.charCodeAt(at); code > SPACE && code !== COLON; code = piece.charCodeAt(++at)) {
        if (code >= ZERO && code <= NINE) {
          whole = 10 * whole + (code - ZERO);
          digits++;
        } else if (code === POINT && point < 0) point = digits;
        else plain = false;
      }
      fields[count++] =
        plain && digits > 0 && digits <= EXACT_DIGITS
          ? (sign * whole) / POWERS_OF_TEN[point < 0 ? 0 : digits - point] + 0
          : parseSlowly(piece.slice(first, at));
    }
    this.count = count;
  }
}

function parseSlowly(field: string): number {
  const value = NUMBER.test(field) ? Number(field.replace(/d/i, "e")) : Number.NaN;
  return Number.isFinite(value) ? value : Number.NaN;
}
