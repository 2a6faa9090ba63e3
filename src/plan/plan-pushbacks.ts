/** Converts between the search's `Design` and a plan's `pushbacks`. */

import type { Case } from "../case/case";
import type { Decisions } from "../core/model/decisions";
import type { Plan } from "../core/plan/plan";
import { blockFinder, cellOf } from "../deposit/block-model";
import type { FullProblem } from "../engine/problem/problem";
import type { Design } from "../mine/digging/panels";
import { designOf } from "../mine/digging/panels";
import { minedPanels, onePieceEach } from "../mine/pushbacks/pieces";

/**
 * The panels that some path mines, by mine and pushback. A pushback that the case gives keeps its place. Unless
 * `keepsNumbers` is set, each of the others is made one piece.
 */
export function pushbacksOf(
  source: Case,
  problem: FullProblem,
  paths: Decisions[],
  keepsNumbers: boolean,
): Plan["pushbacks"] {
  const { design } = paths[0];
  if (!design) return undefined;
  const byMine = source.mines.map((): number[][][] => []);
  const mined = minedPanels(problem, design, paths);
  for (const { pushback, blocks } of keepsNumbers ? mined : onePieceEach(problem, mined, paths[0])) {
    const mine = problem.mineOf[blocks[0]];
    const { firstBlock, model } = source.mines[mine];
    byMine[mine][pushback] ??= [];
    byMine[mine][pushback].push(
      Array.from(blocks, (block) => cellOf(model, problem.blocks[block] - firstBlock)),
    );
  }
  const listed = (mine: number): number[][][] =>
    problem.geometry?.isGiven[mine]
      ? Array.from(byMine[mine], (panels) => panels ?? [])
      : byMine[mine].filter(Boolean);
  return Object.fromEntries(
    source.mines.flatMap(({ name }, mine) => (design.hasPanels[mine] ? [[name, listed(mine)]] : [])),
  );
}

/** The design of a plan whose blocks the problem holds, if the case asks for one. */
export function designOfPlan(
  source: Case,
  problem: FullProblem,
  { pushbacks = {} }: Plan,
): Design | undefined {
  if (!problem.geometry?.hasPanels.includes(true)) return undefined;
  const position = new Map(Array.from(problem.blocks, (block, index) => [block, index]));
  return designOf(
    source.mines.flatMap(({ name, model, firstBlock }, mine) => {
      const blockIn = blockFinder(model);
      return (
        problem.geometry?.hasPanels[mine] && Object.hasOwn(pushbacks, name) ? pushbacks[name] : []
      ).flatMap((panels, pushback) =>
        panels
          .map((cells) => ({
            pushback,
            blocks: cells.flatMap((cell) => position.get(firstBlock + blockIn(cell)) ?? []),
          }))
          .filter(({ blocks }) => blocks.length > 0),
      );
    }),
    problem.geometry.hasPanels,
  );
}
