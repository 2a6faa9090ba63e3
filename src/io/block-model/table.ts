import { InputError } from "../../core/errors";
import type { ReadOptions } from "../../deposit/source";
import { LIMITS } from "../../support/limits";
import { Characters } from "./characters";
import { Column } from "./column";
import { isDefaultsRow, noDataAmong } from "./dialects/vulcan";
import { type Header, isComment, withoutTrailingBlanks } from "./header";
import { type DecimalMark, isMissingWord, isNumber } from "./numbers";
import { assignRoles, type Roles } from "./roles";
import { isUnit } from "./vocabulary";
import { counted, listLines, quoted, withCommas } from "./wording";

/** One reading of one file. */
export interface Reading {
  file: string;
  options: ReadOptions;
  warn: (message: string) => void;
  /** On a second reading, the decimal mark of each column. */
  decimals?: (DecimalMark | undefined)[];
  /** The rows are points, which lie on no grid. */
  isPoints?: boolean;
}

const TOTAL = /^((grand|sub) ?)?(totals?|sum|mean|average)\b/i;

/** The rows of a file, as the columns that are needed. It tells blocks from notes, whatever the format. */
export class Table {
  readonly roles: Roles;
  /** Undefined where a column is not needed. */
  readonly columns: (Column | undefined)[];
  /** The columns that place a row. */
  readonly keys: number[];
  /** The rows between the header and the first block, such as units. */
  readonly preamble: string[][] = [];
  rows = 0;
  blankRows = 0;
  private readonly mostRows: number;
  // Row and line advance together except at these rows.
  private readonly jumps: { row: number; line: number }[] = [];
  private readonly cell = new Characters();
  private lastLine = -1;
  private readonly skipped: number[] = [];
  private fault?: { line: number; problem: string; ifLast?: string };
  private hasSideNotes = false;

  constructor(
    readonly header: Header,
    readonly reading: Reading,
  ) {
    const { file, options, warn, decimals } = reading;
    const names = withoutTrailingBlanks(header.names);
    if (names.length === 0) throw this.error("There are no rows of numbers. Is this a block model?");
    const line = header.hasNames && header.kind !== "gslib" ? header.lineCount : undefined;
    this.roles = assignRoles({ ...header, names }, options, { file, line }, warn);
    const { coordinates, indices, sizes, elevation, datamine, realization, element, attributes, weights } =
      this.roles;
    this.keys = (coordinates ?? indices ?? [datamine.IJK]).flatMap((column) => column ?? []);
    const values = [...attributes, ...weights].flatMap((attribute) => attribute.columns);
    const needed = new Set(
      [coordinates, indices, sizes, elevation, Object.values(datamine), realization, element, values].flat(),
    );
    this.columns = names.map((name, index) =>
      needed.has(index) ? new Column(name, options.decimal ?? decimals?.[index]) : undefined,
    );
    const unnamed = names.indexOf("", names.findIndex(Boolean));
    if (unnamed > 0 && !needed.has(unnamed)) warn(`Column ${unnamed + 1} has no name, and was not read.`);
    this.mostRows = LIMITS.values / Math.max(1, new Set(attributes.flatMap((a) => a.columns)).size);
  }

  column(index: number): Column {
    return this.columns[index] as Column;
  }

  /** Some of the rows, which keep their lines. */
  only(rows: number[]): Table {
    const columns = this.columns.map((column) => column?.only(rows));
    const lineOf = (row: number): number => this.lineOf(rows[row]);
    const part = { rows: rows.length, columns, lineOf, roles: { ...this.roles }, keys: [...this.keys] };
    return Object.assign(Object.create(Table.prototype), this, part);
  }

  lineOf(row: number): number {
    const jump = this.jumps.findLast((other) => other.row <= row) ?? { row: 0, line: 0 };
    return jump.line + row - jump.row;
  }

  error(problem: string, row?: number): InputError {
    const line = row === undefined ? undefined : this.lineOf(row);
    return new InputError(problem, { file: this.reading.file, line });
  }

  /** Counts a row, whose cells the caller then adds to the columns. */
  startRow(line: number): void {
    if (this.fault)
      throw new InputError(this.fault.problem, { file: this.reading.file, line: this.fault.line });
    if (line !== this.lastLine + 1) this.jumps.push({ row: this.rows, line });
    this.lastLine = line;
    if (++this.rows > this.mostRows)
      throw this.error(
        `The file holds more than the limit of ${withCommas(LIMITS.values)} values. Read fewer with \`attributes\`.`,
        this.rows - 1,
      );
  }

  /** Takes any row below the header: a block, a blank, a comment, units or a total. */
  addCells(cells: readonly (string | number)[], line: number): void {
    const width = this.columns.length;
    const isNumeric = (cell: string | number = ""): boolean => typeof cell === "number" || isNumber(cell);
    const first = cells.find((cell) => cell !== "");
    if (first === undefined) {
      if (this.rows > 0) this.blankRows++;
      return;
    }
    if (this.rows === 0 && this.takeDefaults(cells.map(String))) return;
    if (this.rows === 0 && this.preamble.length < 20 && !cells.some(isNumeric))
      this.preamble.push(cells.map(String));
    if (typeof first === "string" && !/^-?\d/.test(first) && this.skipNote(cells.map(String), line)) return;
    if (
      this.keys.length > 0 &&
      this.keys.every((key) => (cells[key] ?? "") === "") &&
      cells.length >= width
    ) {
      // Above the first block, such rows are Vulcan's descriptions and types.
      this.skipUnplaced(line, this.rows > 0);
      return;
    }
    const extra = cells.slice(width).findIndex((cell) => cell !== "") + width;
    if (extra >= width && !isComment(String(cells[extra]))) {
      const isAside =
        this.header.kind === "sheet" || (extra < this.header.names.length && !isNumeric(cells[extra]));
      if (!isAside)
        throw new InputError(
          `This row has ${withoutTrailingBlanks(cells.map(String)).length} cells, and ${width} were expected. ` +
            "Look for a lost line break, a column with no name, or a delimiter inside a cell, such as a decimal comma.",
          { file: this.reading.file, line },
        );
      if (!this.hasSideNotes)
        this.reading.warn(`Cells right of the last named column were not read (line ${line}).`);
      this.hasSideNotes = true;
    }
    if (cells.length < width && this.header.kind !== "sheet") {
      const short = `has ${counted(cells.length, "cell")}, and ${width} were expected.`;
      if (this.fault?.ifLast) this.startRow(line);
      this.fault = {
        line,
        problem: `This row ${short} Give every column a cell, with NaN for a missing value.`,
        ifLast: `The file looks truncated: its last row ${short} Copy or export it again.`,
      };
      return;
    }
    this.startRow(line);
    for (let index = 0; index < width; index++) {
      const cell = cells[index] ?? "";
      if (typeof cell === "number") this.columns[index]?.addNumber(cell);
      else this.columns[index]?.addText(this.cell.hold(cell), 0, cell.length);
    }
  }

  finish(): void {
    const { file, warn } = this.reading;
    if (this.fault?.ifLast) throw new InputError(this.fault.ifLast, { file, line: this.fault.line });
    if (this.rows === 0) throw this.error("There are no blocks below the header. Export the file again.");
    if (this.skipped.length > 0) warn(`Skipped as notes or totals, not blocks: ${listLines(this.skipped)}.`);
    for (const key of this.keys) {
      const column = this.column(key);
      const [row] = column.findRows(Number.isNaN);
      if (row === undefined) continue;
      const text = column.textAt(row);
      throw this.error(
        `${column.name} is ${text ? quoted(text) : "blank"}. Give every row its position as numbers.`,
        row,
      );
    }
  }

  private takeDefaults(cells: string[]): boolean {
    if (this.keys.length === 0 || !isDefaultsRow(cells, this.keys, this.preamble.at(-1))) return false;
    this.header.noData = noDataAmong(cells, this.header.names);
    return true;
  }

  /** Passes over a row that starts with a word, if it is not a block. */
  private skipNote(cells: string[], line: number): boolean {
    const first = cells.find(Boolean) ?? "";
    const isPlaced = this.keys.length > 0 && this.keys.every((key) => isNumber(cells[key] ?? ""));
    if (isComment(first) && (cells[0] === first || !isPlaced)) {
      if (cells.length >= this.columns.length && cells.length > 2 && cells.filter(isNumber).length > 1)
        this.skipped.push(line);
      return true;
    }
    if (isPlaced) return false;
    const { names } = this.header;
    if (this.columns.every((_, index) => cells[index]?.toLowerCase() === names[index].toLowerCase()))
      return true;
    const hasNumbers = cells.some(isNumber);
    const mayBeBlock =
      this.keys.length > 0
        ? this.keys.some((key) => isNumber(cells[key] ?? "")) &&
          !TOTAL.test(first) &&
          cells.length >= this.columns.length
        : cells.every(isMissingWord) ||
          isNumber(first) ||
          (cells.length >= this.columns.length && (hasNumbers || this.rows > 0));
    if (mayBeBlock) return false;
    if (this.rows > 0)
      this.skipUnplaced(line, hasNumbers && cells.length >= this.columns.length && !TOTAL.test(first));
    else if (hasNumbers && !cells.every((cell) => isUnit(cell) || isNumber(cell))) this.skipped.push(line);
    return true;
  }

  /** At the end of a file, numbers with no position are totals. Among the blocks they are a fault. */
  private skipUnplaced(line: number, hasValues: boolean): void {
    this.skipped.push(line);
    if (hasValues)
      this.fault ??= { line, problem: "This row has values but no position. Complete or delete it." };
  }
}
