/** Reads a plan's pushbacks, for tables and drawings. */
import type { Case, Mine } from "../case/case";
import type { Plan } from "../core/plan/plan";
import { blockFinder, gridToWorld } from "../deposit/block-model";
import { periodsAt } from "./can-be-dug";
import type { BenchRow } from "./rows";

/**
 * Each block's pushback, from 1, or 0 if it is in none. Designed pushbacks keep the numbers that the planner gave them.
 * Undefined if the mine has no pushbacks.
 */
export function pushbacksAt(source: Case, { pushbacks = {} }: Plan, mine: Mine): Float64Array | undefined {
  const { pushback, pushbackNumbers = [] } = source.ground(source.mines.indexOf(mine));
  if (pushback) return Float64Array.from(pushback, (rank) => pushbackNumbers[rank] ?? 0);
  if (!Object.hasOwn(pushbacks, mine.name)) return undefined;
  const [numbers, blockIn] = [new Float64Array(mine.model.blockCount), blockFinder(mine.model)];
  for (const [index, panels] of pushbacks[mine.name].entries())
    for (const cell of panels.flat()) numbers[blockIn(cell)] = index + 1;
  return numbers;
}

/** The elevation of a bench's floor, to the millimetre. */
export const floorOf = ({ model }: Mine, bench: number): number =>
  Number(gridToWorld(model.grid, 0, 0, bench - 0.5)[2].toFixed(3));

/** What one branch takes from a mine, by pushback, then bench from the top, then period (from 1). */
export function benchTotals(
  source: Case,
  plan: Plan,
  mine: Mine,
  allPeriods: Int16Array,
  realizations: number[],
): Omit<BenchRow, "branch" | "year">[] {
  const { model, firstBlock, name } = mine;
  const pushbacks = pushbacksAt(source, plan, mine);
  const tonnes = realizations.map((realization) => source.tonnesInGround(source.scenario(realization)));
  const rows = new Map<string, Omit<BenchRow, "branch" | "year">>();
  for (const [block, period] of periodsAt(mine, allPeriods).entries()) {
    if (period >= source.complex.periods.length) continue;
    const pushback = pushbacks?.[block] || null;
    const key = `${pushback} ${model.iz[block]} ${period}`;
    const row = rows.get(key) ?? {
      mine: name,
      pushback,
      bench: floorOf(mine, model.iz[block]),
      period: period + 1,
      blocks: 0,
      tonnes: 0,
    };
    rows.set(key, row);
    row.blocks++;
    row.tonnes +=
      tonnes.reduce((total, ofRealization) => total + ofRealization[firstBlock + block], 0) / tonnes.length;
  }
  return [...rows.values()].sort(
    (a, b) => (a.pushback ?? 0) - (b.pushback ?? 0) || b.bench - a.bench || a.period - b.period,
  );
}

/** The pushbacks as far as some branch mines them: their numbers in order, and each block's, or 0. */
export function minedPushbacks(
  source: Case,
  plan: Plan,
  mine: Mine,
  periodsByBranch: Int16Array[],
): { numbers: number[]; ofBlock: Float64Array } {
  const ofBlock = (pushbacksAt(source, plan, mine) ?? new Float64Array(mine.model.blockCount)).map(
    (number, block) =>
      periodsByBranch.some((period) => period[block] < source.complex.periods.length) ? number : 0,
  );
  return { numbers: [...new Set(ofBlock)].filter(Boolean).sort((a, b) => a - b), ofBlock };
}
