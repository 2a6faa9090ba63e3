import { type Column, LinearProgram } from "../engine/lp/highs";
import { type LinearMine, priceOptions } from "../engine/lp/relaxation/linear-mine";
import { ROUNDING } from "./limits";
import type { LinearPlan } from "./linear-search";

/** A block, or a part of one, mined in a period and sent to a destination. */
export interface Extraction {
  block: number;
  destination: number;
  period: number;
  fraction: number;
}

/** How many of a period's blocks, those nearest to a cut-off, may be sent elsewhere or split. */
const MOST_UNDECIDED = 400;
/** Split blocks stay this far inside a limit, relative to it, so that rounding cannot break it. */
const MARGIN = 1e-9;

export function profitOf({ profit, discount, destinations }: LinearMine, extractions: Extraction[]): number {
  let total = 0;
  for (const { block, destination, period, fraction } of extractions)
    total += fraction * discount[period] * profit[block * destinations + destination];
  return total;
}

/** A plan as a list. PCPSP may split a block between destinations, so a small LP fills each limit exactly. */
export async function extractionsOf(
  mine: LinearMine,
  plan: LinearPlan,
  prices: Float64Array,
): Promise<Extraction[]> {
  const byPeriod: Extraction[][] = mine.discount.map(() => []);
  plan.period.forEach((period, block) => {
    byPeriod[period]?.push({ block, destination: plan.destination[block], period, fraction: 1 });
  });
  if (mine.destinations > 1)
    for (const [period, whole] of byPeriod.entries()) {
      if (whole.length === 0) continue;
      const split = await splitAtCutOffs(mine, whole, prices);
      const fits = useOf(mine, split).every((used, resource) => {
        const row = period * mine.resources + resource;
        return (
          used >= mine.lower[row] - ROUNDING * Math.abs(used) &&
          used <= mine.upper[row] + ROUNDING * Math.abs(used)
        );
      });
      if (fits && profitOf(mine, split) > profitOf(mine, whole)) byPeriod[period] = split;
    }
  return byPeriod.flat().sort((a, b) => a.block - b.block);
}

function useOf({ use, resources, destinations }: LinearMine, extractions: Extraction[]): number[] {
  const used = new Array<number>(resources).fill(0);
  for (const { block, destination, fraction } of extractions) {
    const option = block * destinations + destination;
    for (let entry = use.start[option]; entry < use.start[option + 1]; entry++)
      used[use.resource[entry]] += fraction * use.amount[entry];
  }
  return used;
}

/** Chooses again, by LP, the destinations of those of a period's blocks that are nearest to a cut-off. */
async function splitAtCutOffs(
  mine: LinearMine,
  whole: Extraction[],
  prices: Float64Array,
): Promise<Extraction[]> {
  const { destinations, resources, profit } = mine;
  const [{ period }] = whole;
  const worth = new Float64Array(profit.length);
  priceOptions(mine, period, prices, 1, worth);
  const choices = [...Array(destinations).keys()];
  // How much more a block earns at its destination than at the next best. It is least near a cut-off.
  const advantage = ({ block, destination }: Extraction): number =>
    worth[block * destinations + destination] -
    Math.max(
      ...choices.map((other) =>
        other === destination ? -Number.MAX_VALUE : worth[block * destinations + other],
      ),
    );
  const ranked = whole.toSorted((a, b) => advantage(a) - advantage(b));
  const [undecided, settled] = [ranked.slice(0, MOST_UNDECIDED), ranked.slice(MOST_UNDECIDED)];

  const [totalUse, settledUse] = [useOf(mine, whole), useOf(mine, settled)];
  const rows = settledUse.map((used, resource) => {
    const [row, margin] = [period * resources + resource, MARGIN * Math.abs(totalUse[resource])];
    return {
      lower: Math.min(totalUse[resource], mine.lower[row] + margin) - used,
      upper: Math.max(totalUse[resource], mine.upper[row] - margin) - used,
    };
  });
  const parts: Extraction[] = [];
  const columns: Column[] = [];
  for (const { block } of undecided) {
    const fractionsSumRow = rows.push({ lower: 1, upper: 1 }) - 1;
    for (const destination of choices) {
      const [part, value] = [
        { block, destination, period, fraction: 1 },
        profit[block * destinations + destination],
      ];
      if (value === -Infinity) continue;
      parts.push(part);
      columns.push({
        value,
        lower: 0,
        upper: 1,
        entries: [[fractionsSumRow, 1], ...useOf(mine, [part]).entries()],
      });
    }
  }
  const program = await LinearProgram.create(columns, rows);
  const { status, columnValues } = program.solve();
  program.dispose();
  if (status !== "optimal") return whole;
  for (const [index, part] of parts.entries()) part.fraction = Number(columnValues[index].toFixed(12));
  return [...settled, ...parts.filter(({ fraction }) => fraction > 0)];
}
