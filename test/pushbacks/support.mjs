import { box, dice, range } from "../support/dice.mjs";

/** Two lenses of ore under a hillside, in blocks that may be oblong. */
export function lensMine(seed, name = "pit", more = {}) {
  const roll = dice(`lenses/${seed}/${name}`);
  const [nx, ny, nz] = [roll.whole(13, 16), roll.whole(11, 13), 6];
  const lenses = range(2).map(() => [roll.between(4, nx - 5), roll.between(4, ny - 5), roll.between(1, 3)]);
  const hasHill = roll.chance(0.5);
  const blocks = box(nx, ny, nz)
    .filter(({ ix, iy, iz }) => !hasHill || iz < nz - 1 || ix + 0.5 * iy > nx / 3)
    .map((cell) => {
      const { ix, iy, iz } = cell;
      const near = Math.min(...lenses.map(([x, y, z]) => Math.hypot(ix - x, iy - y, 0.8 * (iz - z))));
      const CU = range(8).map(() => Math.max(0.02, 1.6 - 0.33 * near) * roll.between(0.7, 1.3));
      return { ...cell, CU, EAST: ix, LEVEL: iz };
    });
  return {
    name,
    deposit: { blockSize: [20, roll.pick([20, 30]), 10], blocks },
    tonnes: 10_000,
    grades: { cu: { column: "CU", unit: "%" } },
    materials: [{ name: "rock", clusters: 5 }],
    slope: { angle: roll.pick([30, 45, 55]), benches: 3 },
    mineable: { width: 60, sinkingRate: roll.pick([20, 30]) },
    cost: "2 * tonnes",
    targets: [{ attribute: "tonnes", max: 1.1e6, surplusCost: 30 }],
    ...more,
  };
}

export const lensCase = (seed, mines = [lensMine(seed)], more = {}) => ({
  name: `lenses ${seed}`,
  periods: 6,
  discountRate: 0.12,
  realizations: { training: 6, heldOut: 2 },
  prices: { copper: 5000 },
  mines,
  locations: [
    {
      name: "mill",
      kind: "processor",
      accepts: ["rock"],
      revenue: "copper * cu",
      cost: "15 * tonnes",
      targets: [{ attribute: "tonnes", max: 5e5, surplusCost: 100 }],
    },
    { name: "pile", kind: "stockpile", accepts: ["rock"], sendsTo: ["mill"], cost: "reclaimed" },
    { name: "dump", kind: "dump", accepts: ["rock"] },
  ],
  investments: [
    {
      name: "crusher",
      cost: 4e6,
      life: 9,
      adds: ["mill", mines[0].name].map((location) => ({ location, limit: "tonnes", amount: 3e5 })),
      branching: true,
    },
  ],
  ...more,
});

/** Each block of a mine with its period along one path of a plan, from 1, or Infinity for never. */
export function dugBlocks(plan, periods, mine) {
  const [nx, ny] = plan.grids[mine.name].size;
  const when = new Map(
    periods.flatMap(({ period, blocks }) => blocks[mine.name].map((cell) => [cell, period])),
  );
  return mine.deposit.blocks.map((block) => {
    const cell = block.ix + nx * (block.iy + ny * block.iz);
    return { ...block, cell, period: when.get(cell) ?? Infinity };
  });
}

/** The most blocks that one period takes from one column. */
export function mostSunk(dug) {
  const counts = new Map();
  for (const { ix, iy, period } of dug)
    if (period < Infinity)
      counts.set(`${ix}/${iy}/${period}`, (counts.get(`${ix}/${iy}/${period}`) ?? 0) + 1);
  return Math.max(0, ...counts.values());
}
