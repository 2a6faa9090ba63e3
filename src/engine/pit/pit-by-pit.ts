/** One of a series of nested pits, with all those inside it. Whatever its factor, it is valued at full revenue. */
export interface NestedPit {
  /** From 1, the smallest. */
  pit: number;
  revenueFactor: number;
  blocks: number;
  oreBlocks: number;
  /** Null if the blocks' tonnes are not known. */
  oreTonnes: number | null;
  wasteTonnes: number | null;
  /** Undiscounted. */
  value: number;
  /** Discounted, if each shell is finished before the next begins. Null without limits on the tonnes a year. */
  bestCase: number | null;
  /** Discounted, if each bench of the whole pit is finished before the next begins. */
  worstCase: number | null;
}

export interface ShellBlocks {
  /** From `shellsByFactor`. */
  shell: Int16Array;
  value: Float64Array;
  isOre: Uint8Array;
  tonnes?: Float64Array;
  timing?: {
    discountRate: number;
    /** Benches below the top. */
    depth: Int32Array;
    /** For each limit, the share of a year's capacity that each block takes. */
    loads: Float64Array[];
  };
}

/** The blocks of one bench in a shell or a pit: their total value, and then their total load on each limit. */
type Cut = Float64Array;

/** Beyond this, at any real rate, cash is worth nothing today. */
const MOST_YEARS = 1000;

/** Digs the cuts in order. A year ends when any limit is full, and its cash is discounted from its end. */
function discounted(cuts: Cut[], discountRate: number): number {
  let [total, year, discount] = [0, 1, 1 / (1 + discountRate)];
  const used: number[] = [];
  for (const [value, ...loads] of cuts)
    for (let left = 1; left > 0; ) {
      const room = loads.map((load, limit) =>
        load > 0 && year < MOST_YEARS ? (1 - (used[limit] ?? 0)) / load : left,
      );
      const share = Math.min(left, ...room);
      total += share * value * discount;
      left -= share;
      for (const [limit, load] of loads.entries())
        used[limit] = left > 0 ? 0 : (used[limit] ?? 0) + share * load;
      if (left > 0) [year, discount] = [year + 1, discount / (1 + discountRate)];
    }
  return total;
}

/** For each pit, its best and worst case. */
function discountedPits(
  count: number,
  { shell, value, timing }: Required<Omit<ShellBlocks, "tonnes">>,
): number[][] {
  const { depth, loads, discountRate } = timing;
  const columns = [value, ...loads];
  const benches = 1 + depth.reduce((most, bench) => Math.max(most, bench), 0);
  const emptyCuts = (): Cut[] => Array.from({ length: benches }, () => new Float64Array(columns.length));
  const cuts = Array.from({ length: count }, emptyCuts);
  for (let block = 0; block < shell.length; block++)
    if (shell[block] < count)
      for (let column = 0; column < columns.length; column++)
        cuts[shell[block]][depth[block]][column] += columns[column][block];
  let pitCuts = emptyCuts();
  return cuts.map((shellCuts, index) => {
    pitCuts = pitCuts.map((cut, bench) => cut.map((total, column) => total + shellCuts[bench][column]));
    return [cuts.slice(0, index + 1).flat(), pitCuts].map((order) => discounted(order, discountRate));
  });
}

/** The table from which a planner chooses a final pit and its pushbacks. */
export function pitByPit(factors: number[], blocks: ShellBlocks): NestedPit[] {
  const { shell, value, isOre, tonnes, timing } = blocks;
  /** By pit, the total of an amount over the blocks of its shell and those inside. */
  const totals = (amountOf: (block: number) => number): number[] => {
    const sums = factors.map(() => 0);
    for (let block = 0; block < shell.length; block++)
      if (shell[block] < factors.length) sums[shell[block]] += amountOf(block);
    for (let index = 1; index < sums.length; index++) sums[index] += sums[index - 1];
    return sums;
  };
  const [all, ore, values] = [
    totals(() => 1),
    totals((block) => isOre[block]),
    totals((block) => value[block]),
  ];
  const [wasteTonnes, oreTonnes] = [0, 1].map(
    (kind) => tonnes && totals((block) => (isOre[block] === kind ? tonnes[block] : 0)),
  );
  const cases = timing && discountedPits(factors.length, { ...blocks, timing });
  return factors.map((revenueFactor, index) => ({
    pit: index + 1,
    revenueFactor,
    blocks: all[index],
    oreBlocks: ore[index],
    oreTonnes: oreTonnes?.[index] ?? null,
    wasteTonnes: wasteTonnes?.[index] ?? null,
    value: values[index],
    bestCase: cases?.[index][0] ?? null,
    worstCase: cases?.[index][1] ?? null,
  }));
}
