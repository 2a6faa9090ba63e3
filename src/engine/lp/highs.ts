/** A thin wrapper around the HiGHS solver. */

import type { Highs, Model } from "highs";
import { InputError } from "../../core/errors";
import { explainNoMemory } from "../wasm-memory";

/** A variable: its worth in the objective, its bounds, and its coefficient in each row that uses it. */
export interface Column {
  value: number;
  lower: number;
  upper: number;
  entries: [row: number, coefficient: number][];
  integer?: boolean;
}

/** Limits on a row's total. They may be infinite or equal. */
export interface Row {
  lower: number;
  upper: number;
}

export interface ProgramSolution {
  status: "optimal" | "infeasible" | "unbounded" | "unknown";
  value: number;
  columnValues: Float64Array;
  /** What one more unit of each row's limit would add to the objective. Not for integer programs. */
  rowDuals: Float64Array;
  /** Each column's value less its entries priced at the duals. Not for integer programs. */
  reducedCosts: Float64Array;
}

let runtime: Promise<Highs> | undefined;

/** Loads HiGHS, once per thread. */
export function loadHighs(): Promise<Highs> {
  runtime ??= (require("highs") as () => Promise<Highs>)().catch((error) => {
    runtime = undefined;
    throw explainNoMemory(error);
  });
  return runtime;
}

/** This build of HiGHS cannot grow past 2 GiB. */
const MOST_BYTES = 0x8000_0000;
/** Well under what HiGHS was measured to take for each, so that no program that would fit is refused. */
const LEAST_BYTES = { column: 200, row: 300, entry: 50 };
/** HiGHS refuses a matrix with so large an entry. */
const HUGE_ENTRY = 1e15;
/** The relative gap at which an integer program counts as solved. HiGHS's default, 1e-4, is looser. */
const MIP_GAP = 1e-6;

function tooLarge(columns: number, rows: number): InputError {
  return new InputError(
    `A linear program of ${columns.toLocaleString("en-US")} variables and ${rows.toLocaleString("en-US")} constraints ` +
      "does not fit in the 2 GB that HiGHS can use. Use fewer periods, clusters or locations, or larger blocks.",
  );
}

/** HiGHS calls a program with no variables "empty", whatever its rows demand, and has no solution to give for it. */
function solveEmpty(rows: Row[]): ProgramSolution {
  const isMet = rows.every(({ lower, upper }) => lower <= 0 && upper >= 0);
  return {
    status: isMet ? "optimal" : "infeasible",
    value: isMet ? 0 : Number.NaN,
    columnValues: new Float64Array(0),
    rowDuals: new Float64Array(rows.length),
    reducedCosts: new Float64Array(0),
  };
}

/** A linear or mixed-integer program to maximise. After a change it is solved again from its last basis. */
export class LinearProgram {
  private readonly model: Model;
  private readonly size: { numCols: number; numRows: number };
  private readonly ifEmpty?: ProgramSolution;
  private hasAborted = false;

  static async create(columns: Column[], rows: Row[]): Promise<LinearProgram> {
    return new LinearProgram(await loadHighs(), columns, rows);
  }

  constructor(
    private readonly highs: Highs,
    columns: Column[],
    rows: Row[],
  ) {
    const entryCount = columns.reduce((count, { entries }) => count + entries.length, 0);
    if (
      columns.length * LEAST_BYTES.column + rows.length * LEAST_BYTES.row + entryCount * LEAST_BYTES.entry >
      MOST_BYTES
    )
      throw tooLarge(columns.length, rows.length);
    if (columns.length === 0) this.ifEmpty = solveEmpty(rows);
    const starts = new Int32Array(columns.length + 1);
    const indices: number[] = [];
    const values: number[] = [];
    const position = new Int32Array(rows.length).fill(-1);
    columns.forEach(({ entries }, column) => {
      for (const [row, coefficient] of entries) {
        // HiGHS refuses a row named twice in one column.
        if (position[row] >= starts[column]) values[position[row]] += coefficient;
        else {
          position[row] = indices.push(row) - 1;
          values.push(coefficient);
        }
      }
      starts[column + 1] = indices.length;
    });
    const huge = values.find((value) => Math.abs(value) >= HUGE_ENTRY);
    if (huge !== undefined)
      throw new InputError(
        `A linear program holds the number ${huge.toExponential(1)}, which is too large for HiGHS. Check the units of the input.`,
      );
    const size = { numCols: columns.length, numRows: rows.length };
    this.size = size;
    this.model = highs.createModel();
    this.model.options.set({ output_flag: false, mip_rel_gap: MIP_GAP });
    this.withinMemory(() =>
      this.model.passModel({
        ...size,
        sense: highs.constants.objectiveSense.maximize,
        colCost: columns.map((column) => column.value),
        colLower: columns.map((column) => column.lower),
        colUpper: columns.map((column) => column.upper),
        rowLower: rows.map((row) => row.lower),
        rowUpper: rows.map((row) => row.upper),
        matrix: { format: "csc", ...size, starts, indices, values },
        ...(columns.some((column) => column.integer) && {
          integrality: Int32Array.from(columns, (column) => (column.integer ? 1 : 0)),
        }),
      }),
    );
  }

  setBounds(column: number, lower: number, upper: number): void {
    this.model.changeColBounds(column, lower, upper);
  }

  /** Sets options of HiGHS by the names that it uses. */
  setOptions(options: Record<string, boolean | number | string>): void {
    this.model.options.set(options);
  }

  solve(): ProgramSolution {
    if (this.ifEmpty) return this.ifEmpty;
    const { model } = this;
    // The raw call reports numerical trouble as a status rather than by throwing.
    this.withinMemory(() => model.raw.run());
    const status = this.status();
    const { colValue, rowDual, colDual } = model.getSolution();
    const value = status === "optimal" ? model.getObjectiveValue() : Number.NaN;
    return { status, value, columnValues: colValue, rowDuals: rowDual, reducedCosts: colDual };
  }

  /** Frees the model's memory, which the garbage collector cannot. */
  dispose(): void {
    if (!this.hasAborted) this.model.dispose();
  }

  /** When its memory runs out, HiGHS aborts with no reason given, and must be loaded afresh. */
  private withinMemory(work: () => void): void {
    try {
      work();
    } catch (error) {
      if (!/Aborted\(|bad_alloc|allocat/i.test(String(error))) throw error;
      [runtime, this.hasAborted] = [undefined, true];
      throw tooLarge(this.size.numCols, this.size.numRows);
    }
  }

  private status(): ProgramSolution["status"] {
    const { modelStatus } = this.highs.constants;
    const status = this.model.getModelStatus();
    if (status === modelStatus.optimal) return "optimal";
    if (status === modelStatus.infeasible) return "infeasible";
    if (status === modelStatus.unbounded) return "unbounded";
    return "unknown";
  }
}
