/** What a re-plan changes: in money, and on the ground. */

import { InputError } from "../core/errors";
import { likeliestSchedule, MOVES, type Move, moveOf } from "../studies/moved-blocks";
import { earlierPlanOf, isReplan, type Replan } from "../studies/replan/replan";
import type { Solution } from "../studies/solution";
import { measuredOn } from "../support/wording";
import type { ChartOptions, Figure } from "./figure";
import { chosenMine, mineTitle } from "./parts/choices";
import { BLUE, GREEN, ORANGE, PALE, RED } from "./parts/palette";
import { figureOf } from "./parts/panels";
import { type SliceOptions, sliceFrame, sliceOf, slicePanel } from "./parts/slice";
import { stepBar, waterfallOf, wholeBar } from "./waterfall";

/** The NPV from what the old plan promised to what the new one is worth, step by step. */
export function plotChanges(
  result: Replan,
  { title = "From the old plan to the new" }: ChartOptions = {},
): Figure {
  if (!isReplan(Object(result))) throw new InputError("Give the result of replan.");
  const { changes, gainOverCarryOn: gain, training } = result;
  const { mean, high } = gain.outlook ?? gain.heldOut ?? gain.training;
  const steps = changes
    .slice(1)
    .map(({ step, npv }, before) =>
      stepBar(step, changes[before].npv, npv, step === "better plan" && high !== null ? high - mean : 0),
    );
  const bars = [
    wholeBar(changes[0].step, changes[0].npv),
    ...steps,
    wholeBar("new plan", steps[steps.length - 1].to),
  ];
  const note = `Mean NPV as of the new start, ${measuredOn(result)}. The whisker is the 95% interval of the better plan's gain.`;
  return waterfallOf(training.case, { title, note }, bars, changes.length);
}

const LOOKS: Record<Move, { name: string; colour: string }> = {
  unchanged: { name: "Same period", colour: "#a9a9a9" },
  earlier: { name: "Mined earlier", colour: BLUE },
  later: { name: "Mined later", colour: ORANGE },
  added: { name: "Now mined", colour: GREEN },
  dropped: { name: "No longer mined", colour: RED },
};

export interface MovedBlocksOptions extends ChartOptions, SliceOptions {}

/** A section or a bench, coloured by how each block has moved: from the old plan in a re-plan, or from a schedule that was given. */
export function plotMovedBlocks(result: Solution, options: MovedBlocksOptions = {}): Figure {
  const earlier = earlierPlanOf(Object(result));
  if (!earlier) throw new InputError("Give the result of replan, or of solve on a case with scheduleColumn.");
  const source = result.training.case;
  const mine = chosenMine(source, options.mine);
  const [was, now] = [earlier, result].map(
    ({ training }) => likeliestSchedule(training)[source.mines.indexOf(mine)],
  );
  const moveAt = (block: number): Move | undefined =>
    moveOf(was[block], now[block], source.complex.periods.length);
  const slice = sliceOf(mine.model, options, (block) => moveAt(block) !== undefined);
  const classes = [...MOVES.map((move) => LOOKS[move]), { name: "In neither plan", colour: PALE }];
  return figureOf(
    {
      title: options.title ?? mineTitle(source, mine, "The blocks that moved"),
      note: `${slice.place}. The new plan is set against ${earlier.title}.`,
      ...sliceFrame(slice, 1),
    },
    [slicePanel(slice, classes, (block) => [...MOVES, undefined].indexOf(moveAt(block)))],
  );
}
