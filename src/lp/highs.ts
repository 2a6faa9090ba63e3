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
  /** `feasible` is a solution not proved best; `unknown` is a search that ended with none. */
  status: "optimal" | "feasible" | "infeasible" | "unbounded" | "unknown";
  value: number;
  columnValues: Float64Array;
  /** What one more unit of each row's limit would add to the objective. Not for integer programs. */
  rowDuals: Float64Array;
  /** Each column's value less its entries priced at the duals. Not for integer programs. */
  reducedCosts: Float64Array;
}

export interface SolveLimits {
  /** The most branch-and-bound nodes. Unlike `seconds`, it gives the same result on every machine. */
  nodes?: number;
  /** The relative gap at which an integer program counts as solved. */
  gap?: number;
  seconds?: number;
  /** A known solution of an integer program. */
  start?: Float64Array;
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
    this.model.options.set({ output_flag: false });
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

  setValue(column: number, value: number): void {
    this.model.changeColCost(column, value);
  }

  setBounds(column: number, lower: number, upper: number): void {
    this.model.changeColBounds(column, lower, upper);
  }

  setRowBounds(row: number, lower: number, upper: number): void {
    this.model.changeRowBounds(row, lower, upper);
  }

  /** Sets options of HiGHS by their own names. */
  setOptions(options: Record<string, boolean | number | string>): void {
    this.model.options.set(options);
  }

  solve(limits: SolveLimits = {}): ProgramSolution {
    const { model } = this;
    model.zeroAllClocks();
    model.options.set({
      mip_max_nodes: limits.nodes ?? 2 ** 31 - 1,
      mip_rel_gap: limits.gap ?? 1e-6,
      time_limit: Math.min(1e9, Math.max(1e-3, limits.seconds ?? 1e9)),
    });
    if (limits.start) model.setSolution({ colValue: limits.start });
    // The raw call reports numerical trouble as a status rather than by throwing.
    model.raw.run();
    const status = this.status();
    const { colValue, rowDual, colDual } = model.getSolution();
    const value = status === "optimal" || status === "feasible" ? model.getObjectiveValue() : Number.NaN;
    return { status, value, columnValues: colValue, rowDuals: rowDual, reducedCosts: colDual };
  }

  /** Frees the model's memory, which the garbage collector cannot. */
  dispose(): void {
    this.model.dispose();
  }

  private status(): ProgramSolution["status"] {
    const { modelStatus, solutionStatus } = this.highs.constants;
    const status = this.model.getModelStatus();
    if (status === modelStatus.optimal || status === modelStatus.empty) return "optimal";
    if (status === modelStatus.infeasible) return "infeasible";
    if (status === modelStatus.unbounded) return "unbounded";
    const primal = this.model.raw.getInfoValue("primal_solution_status");
    return "value" in primal && primal.value === solutionStatus.feasible ? "feasible" : "unknown";
  }
}
