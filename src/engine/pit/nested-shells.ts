import { pow } from "../../core/math/pow";
import type { Adjacency } from "../../core/model/adjacency";
import { restrictAdjacency } from "../../deposit/arcs";
import { maximumClosure } from "./closure";

/** Blocks with the profit of each, and its size: the share of a period's capacity that it takes. */
export interface SizedBlocks {
  predecessors: Adjacency;
  profit: Float64Array;
  size: Float64Array;
}

export interface ShellRules {
  /** Whether to split a shell, given the total size mined before it and after it. */
  isCoarse(from: number, to: number): boolean;
  /** A charge on each block per unit of size. It is doubled in a coarse shell until that shell splits. */
  perturbation?: Float64Array;
}

/** A shell that 256 times the perturbation does not split is left whole. */
const MOST_DOUBLINGS = 8;

export function totalOver(values: Float64Array, blocks: Int32Array): number {
  let total = 0;
  for (let index = 0; index < blocks.length; index++) total += values[blocks[index]];
  return total;
}

/**
 * The shells of nested pits, in order of profit per unit of size. To split a shell, each block is charged the
 * shell's mean profit per unit of size. The maximum closure is then the richer part, which is mined first.
 */
export function nestedShells(
  { predecessors, profit, size }: SizedBlocks,
  { isCoarse, perturbation }: ShellRules,
): Int32Array[] {
  const shells: Int32Array[] = [];
  const split = (shell: Int32Array, arcs: Adjacency, from: number, doubled: number): void => {
    const total = totalOver(size, shell);
    const positions = shell.map((_, index) => index);
    for (
      let doublings = doubled;
      isCoarse(from, from + total) && doublings <= (perturbation ? MOST_DOUBLINGS : 0);
      doublings++
    ) {
      const worth = new Float64Array(shell.length);
      for (let index = 0; index < shell.length; index++) {
        const block = shell[index];
        worth[index] =
          profit[block] - (perturbation ? pow(2, doublings) * perturbation[block] * size[block] : 0);
      }
      const ratio = totalOver(worth, positions) / total;
      for (let index = 0; index < shell.length; index++) worth[index] -= ratio * size[shell[index]];
      const { inside } = maximumClosure(worth, arcs);
      const parts = [1, 0].map((side) => positions.filter((index) => inside[index] === side));
      const [inner, outer] = parts.map((part) => part.map((index) => shell[index]));
      if (inner.length === 0 || outer.length === 0) continue;
      split(inner, restrictAdjacency(arcs, parts[0]), from, doublings);
      split(outer, restrictAdjacency(arcs, parts[1]), from + totalOver(size, inner), doublings);
      return;
    }
    shells.push(shell);
  };
  split(
    new Int32Array(size.length).map((_, block) => block),
    predecessors,
    0,
    0,
  );
  return shells;
}
