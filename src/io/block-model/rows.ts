import { InputError } from "../../core/errors";
import { splitCells } from "./cells";
import { Characters } from "./characters";
import { isComment, withoutTrailingBlanks } from "./header";
import type { Table } from "./table";

const [TAB, SPACE, QUOTE, MINUS, NINE] = [...'\t "-9'].map((character) => character.charCodeAt(0));
const [BANG, HASH, PERCENT, SLASH] = [..."!#%/"].map((character) => character.charCodeAt(0));
const MOST_LINES_IN_A_CELL = 50;

/**
 * Feeds lines of text to a table. Nearly all lines are plain cells, and are read in place, since making
 * a string of each cell would take most of the time. Any other line goes through the CSV parser.
 */
export class RowReader {
  private line: number;
  private readonly characters = new Characters();
  private readonly delimiterCode: number;
  private readonly starts: Int32Array;
  private readonly ends: Int32Array;
  private unfinished?: { text: string; line: number };
  private wrapped?: { cells: string[]; line: number };

  constructor(
    private readonly table: Table,
    private readonly delimiter: string,
    /** GSLIB lets a record run over several lines, and a line hold several records. */
    private readonly mayWrap: boolean,
  ) {
    this.line = table.header.lineCount;
    this.delimiterCode = delimiter.charCodeAt(0);
    this.starts = new Int32Array(table.columns.length);
    this.ends = new Int32Array(table.columns.length);
  }

  /** Takes whole lines, each with its line end. */
  read(lines: string): void {
    const { table, starts, ends } = this;
    const text = table.header.notBlocks ? lines.replace(table.header.notBlocks, "") : lines;
    const { columns } = table;
    const characters = this.characters.hold(text);
    const { codes } = characters;
    const key = table.keys[0] ?? 0;
    for (
      let start = 0, end = text.indexOf("\n");
      end >= 0;
      start = end + 1, end = text.indexOf("\n", start)
    ) {
      this.line++;
      const isPlain = !this.unfinished && !this.wrapped && this.findCells(codes, start, end);
      const lead = codes[starts[key]];
      if (!isPlain || lead < MINUS || lead > NINE || !this.startsLikeABlock(codes, key)) {
        this.readOddLine(text.slice(start, end));
        continue;
      }
      table.startRow(this.line);
      for (let index = 0; index < columns.length; index++)
        columns[index]?.addText(characters, starts[index], ends[index]);
    }
  }

  finish(): void {
    if (this.unfinished) throw this.openQuote(this.unfinished.line);
    if (this.wrapped) this.table.addCells(this.wrapped.cells, this.wrapped.line);
    this.table.finish();
  }

  /** Not a comment, a rule of dashes, or a row whose first key is empty. */
  private startsLikeABlock(codes: Uint16Array, key: number): boolean {
    const first = codes[this.starts[0]];
    const last = codes[this.ends[key] - 1];
    const mayBeComment = first === HASH || first === SLASH || first === BANG || first === PERCENT;
    return this.starts[key] < this.ends[key] && last > MINUS && last <= NINE && !mayBeComment;
  }

  /** Marks out the cells of a line. False unless there is one for each column, with no tricky quotes. */
  private findCells(codes: Uint16Array, start: number, end: number): boolean {
    const { starts, ends, delimiterCode } = this;
    const byBlanks = delimiterCode === SPACE;
    let at = start;
    for (let cell = 0; cell < starts.length; cell++) {
      while (at < end && (codes[at] === SPACE || (byBlanks && codes[at] === TAB))) at++;
      if (at > end || (byBlanks && at === end)) return false;
      let from = at;
      let quotes = 0;
      for (; at < end; at++) {
        const code = codes[at];
        if (code === delimiterCode) break;
        if (code > QUOTE) continue;
        if (byBlanks && code === TAB) break;
        if (code === QUOTE) quotes++;
      }
      let to = at++;
      while (to > from && codes[to - 1] === SPACE) to--;
      if (quotes > 0 && (quotes !== 2 || codes[from++] !== QUOTE || codes[--to] !== QUOTE)) return false;
      starts[cell] = from;
      ends[cell] = to;
    }
    for (; at < end; at++) if (codes[at] !== delimiterCode && codes[at] > SPACE) return false;
    return true;
  }

  private readOddLine(text: string): void {
    const whole = this.unfinished ? `${this.unfinished.text} ${text}` : text;
    const line = this.unfinished?.line ?? this.line;
    const cells = splitCells(whole, this.delimiter);
    this.unfinished = cells ? undefined : { text: whole, line };
    if (!cells) {
      if (this.line - line > MOST_LINES_IN_A_CELL) throw this.openQuote(line);
      return;
    }
    if (this.mayWrap && cells.some(Boolean) && !isComment(text))
      this.addWrapped(withoutTrailingBlanks(cells), line);
    else this.table.addCells(cells, line);
  }

  private addWrapped(more: string[], line: number): void {
    const width = this.starts.length;
    const cells = [...(this.wrapped?.cells ?? []), ...more];
    let [at, from] = [0, this.wrapped?.line ?? line];
    for (; at + width <= cells.length; at += width, from = line)
      this.table.addCells(cells.slice(at, at + width), from);
    this.wrapped = at < cells.length ? { cells: cells.slice(at), line: from } : undefined;
  }

  private openQuote(line: number): InputError {
    const problem =
      "A quote opens here and never closes. Close it, or copy the file again if it is truncated.";
    return new InputError(problem, { file: this.table.reading.file, line });
  }
}
