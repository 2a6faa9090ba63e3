/** Judges one mine's schedule against its working width and sinking rate. */
import type { Case, Mine } from "../case/case";
import { type SinkingSpan, sinkingSpans } from "../case/sinking";
import { sum } from "../core/math/lists";
import { widthInBlocks } from "../deposit/bench";
import type { WorkingsRow } from "./rows";
import { benchesSunk, type Workings, workingsOf } from "./workings";

/** The corners of a round pit fit no square, so a plan that can be dug still has a few blocks outside workings. */
export const LEAST_IN_WORKINGS = 0.9;
/** The largest share of the blocks that may lie in patches smaller than a working. */
export const MOST_SCRAPS = 0.02;
/** Metres, for a mine that states no width: about the room in which a shovel can load a large truck. */
const ASSUMED_WIDTH = 60;

/** The part of a case's schedule that belongs to one mine. */
export const periodsAt = ({ firstBlock, model }: Mine, period: Int16Array): Int16Array =>
  period.subarray(firstBlock, firstBlock + model.blockCount);

export interface Shape {
  /** `sinking` is the most metres by which a column is lowered. */
  byPeriod: (Workings & { sinking: number })[];
  /** The limits of the sinking rate that are broken, with the benches sunk in them. */
  tooFast: (SinkingSpan & { sunk: number })[];
  life: Omit<WorkingsRow, "branch" | "narrowestWall" | "narrowWalls" | "splitPushbacks">;
}

export function shapeOf({ complex: { periods } }: Case, mine: Mine, allPeriods: Int16Array): Shape {
  const { model, orebody } = mine;
  const { mineable, width: penalised } = orebody.mine;
  const width = mineable?.width ?? penalised?.metres ?? ASSUMED_WIDTH;
  const [period, height] = [periodsAt(mine, allPeriods), model.grid.blockSize[2]];
  const byPeriod = workingsOf(model, period, periods.length, widthInBlocks(model, width)).map(
    (row, index) => ({
      ...row,
      sinking: height * benchesSunk(model, period, index),
    }),
  );
  const tooFast = (mineable?.sinkingRate ? sinkingSpans(periods, mineable.sinkingRate, height) : [])
    .map((span) => ({ ...span, sunk: benchesSunk(model, period, span.first, span.last) }))
    .filter(({ sunk, benches }) => sunk > benches);
  const blocks = sum(byPeriod.map((row) => row.blocks));
  const share = (key: keyof Workings): number => sum(byPeriod.map((row) => row[key])) / (blocks || 1);
  const measures = {
    blocks,
    inWorkings: share("inWorkings"),
    inOnePeriod: share("inOnePeriod"),
    scraps: share("scraps"),
  };
  const life: Shape["life"] = {
    mine: mine.name,
    canBeDug: tooFast.length === 0 && widthFaults(measures).length === 0,
    width,
    widthFrom: mineable?.width ? "mineable" : penalised ? "width" : "assumed",
    ...measures,
    mostPatches: Math.max(...byPeriod.map((row) => row.patches)),
    sinking: Math.max(...byPeriod.map((row) => row.sinking)),
    sinkingRate: mineable?.sinkingRate ?? null,
    sinkingHolds: tooFast.length === 0,
  };
  return { byPeriod, tooFast, life };
}

/** Shares are printed to a tenth of a percent. */
const PRINTED_STEP = 0.001;
const tenths = (share: number): string => `${Math.round(1000 * share) / 10}%`;

/** How a plan misses its width, in clauses. A share that misses its limit is never printed as equal to it. */
export function widthFaults({
  blocks,
  inWorkings,
  scraps,
}: Pick<WorkingsRow, "blocks" | "inWorkings" | "scraps">): string[] {
  return [
    ...(blocks > 0 && inWorkings < LEAST_IN_WORKINGS
      ? [
          `only ${tenths(Math.min(inWorkings, LEAST_IN_WORKINGS - PRINTED_STEP))} of its blocks are in workings (${100 * LEAST_IN_WORKINGS}% are needed)`,
        ]
      : []),
    ...(scraps > MOST_SCRAPS
      ? [
          `${tenths(Math.max(scraps, MOST_SCRAPS + PRINTED_STEP))} of its blocks are scraps (${100 * MOST_SCRAPS}% are allowed)`,
        ]
      : []),
  ];
}
