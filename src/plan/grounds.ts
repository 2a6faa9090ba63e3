/** Divides a plan's ground into the parts that a planner would drill one at a time. */

import type { Case } from "../case/case";
import { mean } from "../core/math/lists";
import { nameOfPeriods } from "../core/model/complex";
import { type Decisions, miningLife } from "../core/model/decisions";
import type { Plan } from "../core/plan/plan";
import type { FullProblem } from "../engine/problem/problem";
import { pushbacksAt } from "./pushbacks";

export interface Ground {
  mine: string;
  ground: string;
  pushback: number | null;
  tonnes: number;
  /** Its blocks, by the case's numbers and by their positions in the problem. */
  blocks: Int32Array;
  positions: Int32Array;
}

/** A mine without pushbacks is cut into this many stretches of its life. */
const STRETCHES = 4;

/** Each mine's pushbacks, and the rest of the blocks that might pay. `path` is the plan's, on the problem's blocks. */
export function groundsOf(source: Case, problem: FullProblem, plan: Plan, path: Decisions): Ground[] {
  const { complex } = source;
  const life = miningLife(complex, path.period);
  const span = Math.ceil(life / STRETCHES);
  const tonnes = source.training.map((realization) => source.tonnesInGround(source.scenario(realization)));
  return source.mines.flatMap((mine, index) => {
    const pushbacks = pushbacksAt(source, plan, mine);
    // From 1, and 0 beyond the pit.
    const partOf = (position: number): number => {
      if (pushbacks) return pushbacks[problem.blocks[position] - mine.firstBlock];
      return path.period[position] < life ? 1 + Math.floor(path.period[position] / span) : 0;
    };
    const nameOf = (part: number): string => {
      if (part === 0) return "beyond the pit";
      if (pushbacks) return `pushback ${part}`;
      return `the ground of ${nameOfPeriods(complex, (part - 1) * span + 1, Math.min(life, part * span))}`;
    };
    const own = Int32Array.from(problem.blocks.keys()).filter(
      (position) => problem.mineOf[position] === index,
    );
    const parts = [...new Set(Array.from(own, partOf))].sort((a, b) => (a || Infinity) - (b || Infinity));
    return parts.map((part): Ground => {
      const positions = own.filter((position) => partOf(position) === part);
      const blocks = positions.map((position) => problem.blocks[position]);
      return {
        mine: mine.name,
        ground: nameOf(part),
        pushback: (pushbacks && part) || null,
        tonnes: mean(tonnes.map((all) => blocks.reduce((total, block) => total + all[block], 0))),
        blocks,
        positions,
      };
    });
  });
}
