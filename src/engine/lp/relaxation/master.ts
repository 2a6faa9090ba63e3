import type { Highs } from "highs";
import { type Column, LinearProgram, type Row } from "../highs";
import type { LinearMine } from "./linear-mine";
import type { Partition } from "./partition";

/** What the master problem seeks: the most profit, or only to meet the limits. */
export type Goal = "profit" | "feasibility";

export interface MasterSolution {
  value: number;
  /** By group. */
  shares: Float64Array;
  rowDuals: Float64Array;
  /** The part of the Lagrangian bound that does not depend on the blocks. */
  offset: number;
}

/** HiGHS's tolerances are absolute, so the objective is scaled to about this size. */
const OBJECTIVE_SIZE = 1e4;
/** Shares are rounded to nine decimals, so that groups that differ only by rounding error can be merged. */
const SHARE_PRECISION = 1e9;
const ROUNDING = 1e-9;

/** The linear relaxation, with the variables of each group held equal. */
export class Master {
  private readonly rows: Row[];
  private readonly rowUnit: number[];
  private readonly moneyUnit: number;
  private readonly extras: Column[];

  constructor(
    private readonly highs: Highs,
    private readonly mine: LinearMine,
  ) {
    const { use, lower, upper, resources, periods, extra } = mine;
    const totals = new Float64Array(resources);
    for (let entry = 0; entry < use.amount.length; entry++)
      totals[use.resource[entry]] += Math.abs(use.amount[entry]);
    this.extras = extra?.columns ?? [];
    this.rows = Array.from(lower, (_, row) => ({ lower: lower[row], upper: upper[row] }));
    this.rows.push(...(extra?.rows ?? []));
    this.rowUnit = this.rows.map((_, row) => (row < lower.length && totals[row % resources] / periods) || 1);
    const gains = mine.profit.reduce((sum, profit) => sum + Math.max(0, profit), 0);
    const money = gains || mine.profit.reduce((sum, profit) => sum - profit, 0);
    const ofExtras = this.extras.reduce((most, { value }) => Math.max(most, value), 0);
    // Where the extra columns hold all the money, the blocks' profits are only rounding, and too small to be its unit.
    this.moneyUnit = (money > ROUNDING * ofExtras ? money : Math.max(1, ofExtras)) / OBJECTIVE_SIZE;
  }

  /** Returns nothing if no shares of these groups meet the limits. */
  solve(partition: Partition, goal: Goal): MasterSolution | undefined {
    const { rowUnit } = this;
    const [weight, moneyUnit] = goal === "profit" ? [1, this.moneyUnit] : [0, 1];
    const columns = [...this.groupColumns(partition), ...this.extras].map(
      ({ value, lower, upper, entries }): Column => ({
        value: (weight * value) / moneyUnit,
        lower,
        upper,
        entries: entries.map(([row, coefficient]) => [row, coefficient / rowUnit[row]]),
      }),
    );
    const rows = this.rows.map(({ lower, upper }, row) => ({
      lower: lower / rowUnit[row],
      upper: upper / rowUnit[row],
    }));
    if (goal === "feasibility")
      for (const row of rows.keys())
        for (const sign of [1, -1])
          columns.push({ value: -1, lower: 0, upper: Infinity, entries: [[row, sign]] });
    for (const [group, needed] of partition.precedences(this.mine.predecessors, this.mine.destinations)) {
      const row = rows.push({ lower: -Infinity, upper: 0 }) - 1;
      columns[group].entries.push([row, 1]);
      columns[needed].entries.push([row, -1]);
    }
    const program = new LinearProgram(this.highs, columns, rows);
    let solution = program.solve();
    if (solution.status !== "optimal" && solution.status !== "infeasible") {
      program.setOptions({ solver: "ipm", presolve: "off" });
      solution = program.solve();
    }
    program.dispose();
    if (solution.status === "infeasible") return undefined;
    if (solution.status !== "optimal") throw new Error(`The master problem is ${solution.status}.`);

    const rowDuals = Float64Array.from(this.rows, (limits, row) => {
      const dual = (solution.rowDuals[row] * moneyUnit) / rowUnit[row];
      return Number.isFinite(dual > 0 ? limits.upper : limits.lower) ? dual : 0;
    });
    const { count } = partition;
    return {
      value: solution.value * moneyUnit,
      shares: solution.columnValues
        .slice(0, count)
        .map((share) => Math.round(Math.min(1, Math.max(0, share)) * SHARE_PRECISION) / SHARE_PRECISION),
      rowDuals,
      offset: this.offset(rowDuals, weight),
    };
  }

  private offset(rowDuals: Float64Array, weight: number): number {
    // An optimal dual never prices an infinite limit. One that seems to is rounding error, and is ignored.
    const most = (price: number, { lower, upper }: Row): number => {
      const limit = price > 0 ? upper : lower;
      return Number.isFinite(limit) ? price * limit : 0;
    };
    let offset = this.rows.reduce((sum, limits, row) => sum + most(rowDuals[row], limits), 0);
    for (const column of this.extras) {
      const cost = column.entries.reduce((sum, [row, coefficient]) => sum + rowDuals[row] * coefficient, 0);
      offset += most(weight * column.value - cost, column);
    }
    return offset;
  }

  /**
   * Shares are cumulative, so a group's column is its blocks' profit and use in its stage, less those in the next
   * stage.
   */
  private groupColumns({ groupOf, first, blocks, stages, count }: Partition): Column[] {
    const { destinations, resources, profit, discount } = this.mine;
    const { start, resource, amount } = this.mine.use;
    const width = resources + 1;
    const columns: Column[] = Array.from({ length: count }, () => ({
      value: 0,
      lower: 0,
      upper: 1,
      entries: [],
    }));
    const sumUp = (stage: number, destination: number): Float64Array => {
      const totals = new Float64Array((first[stage + 1] - first[stage]) * width);
      for (let block = 0; block < blocks; block++) {
        const at = (groupOf[stage * blocks + block] - first[stage]) * width;
        const option = block * destinations + destination;
        totals[at + resources] += profit[option];
        for (let entry = start[option], end = start[option + 1]; entry < end; entry++)
          totals[at + resource[entry]] += amount[entry];
      }
      return totals;
    };
    const addToColumns = (stage: number, period: number, totals: Float64Array, sign: number): void => {
      for (let group = first[stage], at = 0; group < first[stage + 1]; group++, at += width) {
        columns[group].value += sign * discount[period] * totals[at + resources];
        for (let used = 0; used < resources; used++)
          if (totals[at + used] !== 0)
            columns[group].entries.push([period * resources + used, sign * totals[at + used]]);
      }
    };
    for (let stage = 0; stage < stages; stage++) {
      const entering = sumUp(stage, stage % destinations);
      addToColumns(stage, Math.floor(stage / destinations), entering, 1);
      if (stage + 1 === stages) break;
      const leaving = destinations === 1 ? entering : sumUp(stage, (stage + 1) % destinations);
      addToColumns(stage, Math.floor((stage + 1) / destinations), leaving, -1);
    }
    return columns;
  }
}
