import type { Highs, Model } from "highs";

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
  runtime ??= (require("highs") as () => Promise<Highs>)();
  return runtime;
}

/** A linear or mixed-integer program to maximise. After a change it is solved again from its last basis. */
export class LinearProgram {
  private readonly model: Model;

  static async create(columns: Column[], rows: Row[]): Promise<LinearProgram> {
    return new LinearProgram(await loadHighs(), columns, rows);
  }

  constructor(
    private readonly highs: Highs,
    columns: Column[],
    rows: Row[],
  ) {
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
    const size = { numCols: columns.length, numRows: rows.length };
    this.model = highs.createModel();
    this.model.options.set({ output_flag: false, mip_rel_gap: 1e-6 });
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
    });
  }

  setBounds(column: number, lower: number, upper: number): void {
    this.model.changeColBounds(column, lower, upper);
  }

  /** Sets options of HiGHS by their own names. */
  setOptions(options: Record<string, boolean | number | string>): void {
    this.model.options.set(options);
  }

  solve(): ProgramSolution {
    const { model } = this;
    // The raw call reports numerical trouble as a status rather than by throwing.
    model.raw.run();
    const status = this.status();
    const { colValue, rowDual, colDual } = model.getSolution();
    const value = status === "optimal" ? model.getObjectiveValue() : Number.NaN;
    return { status, value, columnValues: colValue, rowDuals: rowDual, reducedCosts: colDual };
  }

  /** Frees the model's memory, which the garbage collector cannot. */
  dispose(): void {
    this.model.dispose();
  }

  private status(): ProgramSolution["status"] {
    const { modelStatus } = this.highs.constants;
    const status = this.model.getModelStatus();
    if (status === modelStatus.optimal || status === modelStatus.empty) return "optimal";
    if (status === modelStatus.infeasible) return "infeasible";
    if (status === modelStatus.unbounded) return "unbounded";
    return "unknown";
  }
}
