/** The loops that book a block in every scenario. Written out for one problem's sizes, they run about twice as fast. */
import { generate } from "./generated";
import { type Layout, type Tables, WORD } from "./layout";
import type { Loads } from "./loads";

export interface Haulage {
  /** Adds a block to wherever its cluster goes in each scenario. `first` is the period's first entry in `routes`. */
  deliver(tables: Tables, loads: Loads, block: number, first: number, sign: number): void;
  /** Moves a block between two periods' stretches of the clusters' totals. */
  retotal(totals: Float64Array, loads: Loads, block: number, from: number, to: number): void;
}

export function haulageOf({ complex, lanes }: Layout): Haulage {
  const width = complex.primaries.length;
  const each = (line: (primary: number) => string): string =>
    complex.primaries.map((_, primary) => line(primary)).join("\n");
  return generate(`return {
    deliver({ accounts, routes, touched }, { amounts, cluster }, block, first, sign) {
      for (let lane = 0, load = block * ${lanes}; lane < ${lanes}; lane++, load++) {
        const route = first + 3 * cluster[load], hasLanes = routes[route + 1];
        const own = lane & hasLanes, cell = routes[route] + own * ${width};
        ${each((primary) => `accounts[cell + ${primary}] += sign * amounts[load * ${width} + ${primary}];`)}
        touched[routes[route + 2]${lanes > WORD ? ` + (own / ${WORD} | 0)` : ""}] |= 1 << own;
      }
    },
    retotal(totals, { amounts, cluster }, block, from, to) {
      for (let lane = 0, load = block * ${lanes}; lane < ${lanes}; lane++, load++) {
        const cell = cluster[load] * ${lanes * width} + lane * ${width};
        ${each((primary) => `const amount${primary} = amounts[load * ${width} + ${primary}];`)}
        ${each((primary) => `totals[from + cell + ${primary}] -= amount${primary}; totals[to + cell + ${primary}] += amount${primary};`)}
      }
    },
  };`);
}
