import { buildAdjacency } from "../../dist/core/model/adjacency";

export const range = (count) => Array.from({ length: count }, (_, index) => index);

export const toAdjacency = (needs) => buildAdjacency(needs.length, (block, add) => needs[block].forEach(add));

/** A cross-section with 45 degree walls, numbered from the top. */
export const section = (width, depth) =>
  range(width * depth).map((block) =>
    [-1, 0, 1]
      .filter((dx) => block >= width && (block % width) + dx >= 0 && (block % width) + dx < width)
      .map((dx) => block - width + dx),
  );

/** Resource 0 is what is mined, and resource 1 what goes to the last destination. */
export function randomMine(random, { width, depth, periods, destinations, lowerLimits = false }) {
  const needs = section(width, depth);
  const tonnes = needs.map(() => 1 + random.below(3));
  const uses = tonnes.flatMap((amount) =>
    range(destinations).map((destination) =>
      destination === destinations - 1 && (destinations > 1 || random.uniform() < 0.6)
        ? [amount, amount]
        : [amount, 0],
    ),
  );
  const share = (2 * needs.length) / periods;
  const limits = (mined, milled) =>
    Float64Array.from(range(periods).flatMap(() => [mined * share, milled * share].map(Math.round)));
  return {
    needs,
    uses,
    predecessors: toAdjacency(needs),
    periods,
    destinations,
    resources: 2,
    profit: Float64Array.from(uses, ([mined, milled]) => milled * (random.below(12) - 3) - mined),
    discount: range(periods).map((period) => 1.2 ** -period),
    use: {
      start: Int32Array.from(range(uses.length + 1), (option) => 2 * option),
      resource: Int32Array.from(uses.flatMap(() => [0, 1])),
      amount: Float64Array.from(uses.flat()),
    },
    lower: lowerLimits ? limits(0.55, 0.15) : limits(-Infinity, -Infinity),
    upper: limits(0.8, 0.45),
  };
}

/** The textbook program, with one variable per block, period and destination. */
export function directProgram(mine, integer = false) {
  const { needs, uses, periods, destinations, profit, discount } = mine;
  const rows = [...mine.lower].map((lower, row) => ({ lower, upper: mine.upper[row] }));
  rows.push(...(mine.extra?.rows ?? []));
  const variables = needs.map((_, block) => {
    const once = rows.push({ lower: 0, upper: 1 }) - 1;
    return range(periods).map((period) =>
      range(destinations)
        .map((destination) => block * destinations + destination)
        .filter((option) => profit[option] > -Infinity)
        .map((option) => ({
          value: discount[period] * profit[option],
          lower: 0,
          upper: 1,
          integer,
          entries: [[once, 1], ...uses[option].map((amount, resource) => [2 * period + resource, amount])],
        })),
    );
  });
  for (const [block, above] of needs.entries())
    for (const other of above)
      for (const period of range(periods)) {
        const row = rows.push({ lower: -Infinity, upper: 0 }) - 1;
        for (const column of variables[block].slice(0, period + 1).flat()) column.entries.push([row, 1]);
        for (const column of variables[other].slice(0, period + 1).flat()) column.entries.push([row, -1]);
      }
  return [[...variables.flat(2), ...(mine.extra?.columns ?? [])], rows];
}

export const respectsSlope = (needs, period) =>
  needs.every((above, block) => above.every((other) => period[other] <= period[block]));
