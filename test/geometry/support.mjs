import { evaluate } from "../../dist/index.js";
import { solutionOf } from "../../dist/studies/solution.js";
import { box, range } from "../support/dice.mjs";

/** Blocks of 10 m and 100 t, each costing 100 to mine. Milled, a block costs 200 more and sells for 100 times its CU. */
export const boxCase = (size, columns = () => ({}), mine = {}, more = {}) => ({
  name: "box",
  periods: 3,
  discountRate: 0.1,
  mines: [
    {
      name: "pit",
      deposit: {
        blockSize: [10, 10, 10],
        blocks: box(...size).flatMap((cell) => {
          const own = columns(cell);
          return own ? [{ ...cell, CU: 0, ...own }] : [];
        }),
      },
      tonnes: 100,
      grades: { copper: { column: "CU", unit: "%" } },
      materials: [{ name: "rock", clusters: 1 }],
      slope: { angle: 45 },
      cost: "tonnes",
      ...mine,
    },
  ],
  locations: [
    { name: "mill", kind: "processor", accepts: ["rock"], revenue: "100 * copper", cost: "2 * tonnes" },
    { name: "dump", kind: "dump", accepts: ["rock"] },
  ],
  ...more,
});

/** The cells of the first mine, numbered as in a plan, for which a test holds. */
export function cellsWhere(source, test) {
  const { model } = source.mines[0];
  const [nx, ny] = model.grid.size;
  return range(model.blockCount)
    .map((block) => ({ ix: model.ix[block], iy: model.iy[block], iz: model.iz[block] }))
    .filter(test)
    .map(({ ix, iy, iz }) => ix + nx * (iy + ny * iz));
}

/** A plan that mills everything. `periodOf` gives each cell's period from 1, or 0 for never. */
export const planBy = (source, periodOf, more = {}) => ({
  formatVersion: 1,
  caseName: source.spec.name,
  method: "static",
  baseCase: false,
  settings: { seed: 1, effort: "quick", start: "lp", branching: source.spec.branching },
  fingerprint: source.fingerprint,
  grids: { [source.mines[0].name]: source.mines[0].model.grid },
  clusters: source.clusters,
  root: {
    realizations: source.training,
    probability: 1,
    periods: source.complex.periods.map((_, index) => ({
      period: index + 1,
      blocks: { [source.mines[0].name]: cellsWhere(source, (cell) => periodOf(cell) === index + 1) },
      destinations: ["mill"],
      reclaim: [],
      streams: [],
      modes: [],
      purchases: {},
    })),
    children: [],
  },
  ...more,
});

export const judge = (source, periodOf, more) => evaluate(source, planBy(source, periodOf, more));

export const solutionBy = (source, periodOf, more) =>
  solutionOf(source, planBy(source, periodOf, more), {
    search: { steps: [], evaluated: 0, seconds: 1 },
    interrupted: false,
  });
