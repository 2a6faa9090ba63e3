import { cleanCell } from "./cells";
import type { Characters } from "./characters";
import { type DecimalMark, isMissingWord, LONGEST_NUMBER, NumberReader } from "./numbers";

const PAGE_BITS = 13;
const PAGE_SIZE = 1 << PAGE_BITS;
const MOST_IN_PALETTE = PAGE_SIZE / 8;
/** A column with more different words than this holds names or remarks, not codes. */
export const MOST_CODES = 10_000;

/** A growing list of numbers. A page with few different values, as coordinates have, stores each once. */
class PagedNumbers {
  length = 0;
  private open = new Float64Array(PAGE_SIZE);
  private readonly pages: Float64Array[] = [this.open];
  private readonly choices: (Uint16Array | undefined)[] = [undefined];

  push(value: number): void {
    this.open[this.length++ & (PAGE_SIZE - 1)] = value;
    if ((this.length & (PAGE_SIZE - 1)) !== 0) return;
    if (!this.packOpenPage()) this.open = new Float64Array(PAGE_SIZE);
    this.pages.push(this.open);
    this.choices.push(undefined);
  }

  at(index: number): number {
    const choices = this.choices[index >> PAGE_BITS];
    const slot = index & (PAGE_SIZE - 1);
    return this.pages[index >> PAGE_BITS][choices ? choices[slot] : slot];
  }

  private packOpenPage(): boolean {
    const palette = new Map<number, number>();
    const choices = new Uint16Array(PAGE_SIZE);
    for (let slot = 0; slot < PAGE_SIZE; slot++) {
      const value = this.open[slot];
      let choice = slot > 0 && value === this.open[slot - 1] ? choices[slot - 1] : palette.get(value);
      if (choice === undefined) {
        if (palette.size === MOST_IN_PALETTE) return false;
        choice = palette.size;
        palette.set(value, choice);
      }
      choices[slot] = choice;
    }
    this.pages[this.pages.length - 1] = Float64Array.from(palette.keys());
    this.choices[this.pages.length - 1] = choices;
    return true;
  }
}

/** One column of a file. Whether it holds numbers or codes is known only once all of it is read. */
export class Column {
  readonly reader: NumberReader;
  /** The first cell that is neither a number nor a mark of a missing one. */
  firstWord?: { text: string; row: number };
  wordCount = 0;
  hasTooManyWords = false;
  hasPercentSigns = false;
  private readonly numbers = new PagedNumbers();
  // Cells that are not plain numbers keep their spelling, as a position in `words` counted from 1.
  private readonly spellings: Uint16Array[] = [];
  private readonly words: { text: string; value: number; isWord: boolean }[] = [];
  private readonly wordNumbers = new Map<string, number>();

  constructor(
    readonly name: string,
    decimal?: DecimalMark,
  ) {
    this.reader = new NumberReader(decimal);
  }

  /** A column that is worked out from others. */
  static of(name: string, length: number, value: (row: number) => number): Column {
    const column = new Column(name);
    for (let row = 0; row < length; row++) column.addNumber(value(row));
    return column;
  }

  only(rows: number[]): Column {
    const part = Object.assign(new Column(this.name), { reader: this.reader });
    for (const row of rows) {
      const word = this.spellings[row >> PAGE_BITS]?.[row & (PAGE_SIZE - 1)];
      if (word) part.addSpelled(this.words[word - 1].text);
      else part.addNumber(this.numbers.at(row));
    }
    return part;
  }

  /** The different cells that are neither numbers nor marks of missing ones. */
  get differentWords(): string[] {
    return this.words.flatMap(({ text, isWord }) => (isWord ? text : []));
  }

  get length(): number {
    return this.numbers.length;
  }

  addNumber(value: number): void {
    this.numbers.push(value);
  }

  /** Adds the cell `text[start..end)`, without making a string of it if it is a plain number. */
  addText(characters: Characters, start: number, end: number): void {
    const value =
      start === end ? Number.NaN : this.reader.readPlain(characters, start, end, this.numbers.length);
    if (Number.isNaN(value) && start < end) this.addSpelled(characters.text.slice(start, end));
    else this.numbers.push(value);
  }

  /** NaN for a blank or a word. */
  numberAt(row: number): number {
    return this.numbers.at(row);
  }

  textAt(row: number): string {
    const word = this.spellings[row >> PAGE_BITS]?.[row & (PAGE_SIZE - 1)];
    if (word) return this.words[word - 1].text;
    const value = this.numbers.at(row);
    return Number.isNaN(value) ? "" : String(value);
  }

  /** How many rows hold each number. Stops early once there are more than `most` different ones. */
  tally(most: number): Map<number, number> {
    const counts = new Map<number, number>();
    for (let row = 0, next = 1; row < this.length && counts.size <= most; row = next++) {
      const value = this.numbers.at(row);
      while (next < this.length && this.numbers.at(next) === value) next++;
      counts.set(value, (counts.get(value) ?? 0) + next - row);
    }
    return counts;
  }

  /** The first rows whose number passes a test. */
  findRows(test: (value: number) => boolean, most = 1): number[] {
    const rows: number[] = [];
    for (let row = 0; row < this.length && rows.length < most; row++)
      if (test(this.numbers.at(row))) rows.push(row);
    return rows;
  }

  private addSpelled(cell: string): void {
    const row = this.length;
    let number = this.wordNumbers.get(cell);
    let word = number ? this.words[number - 1] : undefined;
    if (!word) {
      const text = cleanCell(cell);
      const value = text.length < LONGEST_NUMBER ? this.reader.readSpelled(text, row) : Number.NaN;
      word = { text, value, isWord: Number.isNaN(value) && !isMissingWord(text) };
      this.hasPercentSigns ||= text.endsWith("%") && !word.isWord;
      if (this.words.length < MOST_CODES) {
        // A slice would keep alive the whole piece of the file that it was cut from.
        word.text = Buffer.from(text).toString();
        number = this.words.push(word);
        this.wordNumbers.set(Buffer.from(cell).toString(), number);
      } else this.hasTooManyWords ||= word.isWord;
    }
    if (number) {
      this.spellings[row >> PAGE_BITS] ??= new Uint16Array(PAGE_SIZE);
      this.spellings[row >> PAGE_BITS][row & (PAGE_SIZE - 1)] = number;
    }
    if (word.isWord) {
      this.firstWord ??= { text: word.text, row };
      this.wordCount++;
    }
    this.numbers.push(word.value);
  }
}
