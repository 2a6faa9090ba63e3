import type { Scope } from "../../core/anneal/scope";
import { addTo } from "../../core/math/lists";
import type { Decisions } from "../../core/model/decisions";
import { clusterTotalsOf } from "../../core/model/problem";
import type { Margins } from "../problem/margins";
import type { FullProblem } from "../problem/problem";
import type { Chain } from "./chain";
import { type Column, LinearProgram, type ProgramSolution, type Row } from "./highs";
import { NEGLIGIBLE, Routing } from "./routing";
import type { Spread } from "./spread";

/** How far down its chain one mine is at the end of one period. */
interface Face {
  period: number;
  chunks: number[][];
  /** For each chunk, the share of it that is mined by then. */
  columns: number[];
  /** The chunk that the face lies in. Those before it are gone, and those after it untouched. */
  chunk: number;
}

/** HiGHS's code for Devex pricing in the dual simplex method. */
const DEVEX = 1;
/** A chunk counts as all mined above this share, which allows for the solver's feasibility tolerance. */
const WHOLE = 1 - 1e-7;
/** A smaller relative gain is rounding. */
const LEAST_GAIN = 1e-7;
/** A smaller reduced cost is rounding, and no reason to move a face. */
const LEAST_REDUCED_COST = 1e-9;
/** Degenerate shadow prices can send a face back and forth, so this many steps without gain end the walk. */
const PATIENCE = 3;

const isGain = (before: number, after: number): boolean => after > before + LEAST_GAIN * Math.abs(after);

/**
 * A linear program that keeps the order in which blocks are mined, and decides anew how far each period gets,
 * with the cut-offs, stocks, modes and purchases to match. It moves whole periods' tonnage at once, which
 * annealing cannot, and so it can price an investment without the noise of a search.
 */
export class RetimingProgram {
  solution!: ProgramSolution;
  /**
   * Whether to keep moving faces after a stall. A start for annealing need not be optimal, but a scenario's vote on
   * an investment compares the values themselves.
   */
  exact = false;

  private constructor(
    readonly problem: FullProblem,
    readonly routing: Routing,
    private readonly program: LinearProgram,
    private readonly faces: Face[],
    private readonly firstFree: number,
  ) {}

  static async create(
    problem: FullProblem,
    margins: Margins,
    chains: Chain[],
    decisions: Decisions,
    scope: Scope,
    /** Nothing is mined or reclaimed after this many periods. */
    life = problem.complex.periods.length,
    spread?: Spread,
  ): Promise<RetimingProgram> {
    const periods = problem.complex.periods.length;
    const chunkTotals = chains.map(({ chunks }) => chunks.map((blocks) => clusterTotalsOf(problem, blocks)));
    const all = chunkTotals
      .flat()
      .reduce((total, totals) => addTo(total, totals), clusterTotalsOf(problem, []));
    const routing = new Routing(problem, margins, all, decisions, scope, life, spread);
    const columns = [...routing.columns];
    const balances = new Array<Row>(periods * routing.commodities.length).fill({ lower: 0, upper: 0 });
    const rows = [...balances, ...routing.rows];
    const faces = chains.flatMap(({ chunks, mined }, mine) => {
      if (chunks.length === 0) return [];
      // No face lies behind that of the period before.
      const onward = mined.map(() => rows.push({ lower: 0, upper: Number.POSITIVE_INFINITY }) - 1);
      const supplies = chunkTotals[mine].map((totals) => routing.supply(totals));
      return mined.slice(0, life).map((gone, period): Face => {
        const terms = [period, period + 1].filter((term) => term < life);
        const chunkColumns = chunkTotals[mine].map((totals, chunk) => {
          const column: Column = {
            value: 0,
            lower: Number(chunk < gone),
            upper: Number(chunk < gone),
            entries: [],
          };
          for (const term of terms) {
            const sign = term === period ? 1 : -1;
            column.value += sign * routing.worth(totals, term);
            column.entries.push([onward[term], sign]);
            for (const [commodity, amount] of supplies[chunk].entries())
              if (Math.abs(amount) > NEGLIGIBLE)
                column.entries.push([routing.balanceRow(term, commodity), sign * amount]);
          }
          return columns.push(column) - 1;
        });
        return { period, chunks, columns: chunkColumns, chunk: Math.max(0, gone - 1) };
      });
    });
    const free = faces.filter(({ period }) => period >= scope.firstFree);
    for (const face of free) Object.assign(columns[face.columns[face.chunk]], { lower: 0, upper: 1 });
    const program = await LinearProgram.create(columns, rows);
    // The program is small, scaled already, and solved many times over.
    program.setOptions({
      presolve: "off",
      simplex_scale_strategy: 0,
      simplex_dual_edge_weight_strategy: DEVEX,
    });
    return new RetimingProgram(problem, routing, program, free, scope.firstFree);
  }

  /** Where the faces are, to come back to with `moveTo`. */
  get position(): number[] {
    return this.faces.map(({ chunk }) => chunk);
  }

  moveTo(position: number[]): void {
    for (const [index, face] of this.faces.entries()) this.move(face, position[index]);
  }

  limitUnits(period: number, investment: number, lower: number, upper = lower): void {
    this.program.setBounds(this.routing.purchaseColumns[period][investment], lower, upper);
  }

  units(period: number, investment: number): number {
    return this.solution.columnValues[this.routing.purchaseColumns[period][investment]];
  }

  /** The most that one more unit could add to the value. */
  marginOfUnit(period: number, investment: number): number {
    return (
      this.solution.reducedCosts[this.routing.purchaseColumns[period][investment]] * this.routing.moneyUnit
    );
  }

  /** Solves, and walks each face from chunk to chunk while that pays. Returns the value, or -Infinity if HiGHS fails. */
  optimise(): number {
    let { value, isOptimal } = this.walk(Number.NEGATIVE_INFINITY);
    // Faces that stand on the edges of chunks may have to move together, and the shadow prices there can send
    // some forward and some back for ever. Steps in one direction cannot cycle.
    for (let direction = 1, failures = 0; this.exact && !isOptimal && failures < 2; direction = -direction) {
      const before = value;
      ({ value, isOptimal } = this.walk(before, direction));
      failures = isGain(before, value) ? 1 : failures + 1;
    }
    return value;
  }

  /** The last solution as a plan. */
  decisions(isAnnealed: boolean): Decisions {
    const decisions = this.routing.decisionsOf(this.solution, isAnnealed);
    const { period } = decisions;
    const never = this.problem.complex.periods.length;
    for (let block = 0; block < period.length; block++)
      if (period[block] >= this.firstFree) period[block] = never;
    for (const face of this.faces)
      face.chunks.forEach((blocks, chunk) => {
        const count = Math.round(this.solution.columnValues[face.columns[chunk]] * blocks.length);
        for (let index = 0; index < count; index++)
          period[blocks[index]] = Math.min(period[blocks[index]], face.period);
      });
    return decisions;
  }

  dispose(): void {
    this.program.dispose();
  }

  /** Walks both ways until that stalls, or in one direction as far as it pays. */
  private walk(from: number, direction = 0): { value: number; isOptimal: boolean } {
    for (let best = from, stalled = 0; ; ) {
      const solution = this.program.solve();
      if (solution.status !== "optimal") return { value: best, isOptimal: false };
      this.solution = solution;
      const value = solution.value * this.routing.moneyUnit;
      stalled = isGain(best, value) ? 0 : stalled + 1;
      best = value;
      const wanted = this.faces.map(({ columns, chunk }) => {
        const share = solution.columnValues[columns[chunk]];
        if (share > WHOLE && solution.reducedCosts[columns[chunk + 1]] > LEAST_REDUCED_COST) return 1;
        return share < 1 - WHOLE && solution.reducedCosts[columns[chunk - 1]] < -LEAST_REDUCED_COST ? -1 : 0;
      });
      const steps = wanted.map((step) => (step === -direction ? 0 : step));
      if ((direction === 0 && stalled === PATIENCE) || steps.every((step) => step === 0))
        return { value, isOptimal: wanted.every((step) => step === 0) };
      this.moveTo(this.position.map((chunk, index) => chunk + steps[index]));
    }
  }

  private move(face: Face, to: number): void {
    if (to === face.chunk) return;
    for (let chunk = Math.min(face.chunk, to); chunk <= Math.max(face.chunk, to); chunk++)
      this.program.setBounds(face.columns[chunk], Number(chunk < to), Number(chunk <= to));
    face.chunk = to;
  }
}
