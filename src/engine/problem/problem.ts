import type { Case, Scenario } from "../../case/case";
import { pow } from "../../core/math/pow";
import { type Adjacency, buildAdjacency } from "../../core/model/adjacency";
import type { Decisions } from "../../core/model/decisions";
import { blocksAboveIn } from "../../deposit/slope";
import { type Geometry, geometryOf } from "../../mine/digging/geometry";
import { admissionOf } from "../../mine/overflow/admission";
import type { Admission } from "../../mine/overflow/overflow";
import { mean } from "../../support/statistics";
import { membersOf } from "../pit/closure";
import { shared, sharedLike } from "../shared-memory";
import { type Neighbourhoods, neighbourhoodsOf } from "./neighbourhoods";
import type { Reference } from "./operating-point";
import type { Reblocked } from "./reblocked";
import { clustersOf, type Geology } from "./rock";

/** A case cut down to the blocks that might pay. It is plain data, and all threads share its large parts. */
export interface Problem extends Geology {
  /** The case's number for each block here. */
  blocks: Int32Array;
  mineOf: Uint8Array;
  /** What must be mined no later than each block: by the slope, and in `underDesign` by the order of digging. */
  predecessors: Adjacency;
  /** By the slope alone. */
  slope: Adjacency;
  /** Only if the case sets hard limits on digging. */
  geometry?: Geometry;
  neighbourhoods: Neighbourhoods;
  /** Only if some location overflows. */
  admission?: Admission;
  reference: Reference;
  /** What each block is expected to earn, roughly. */
  worth: Float64Array;
  /** Each block's nested pit, from the richest. The first `expectedShells` make up the expected pit. */
  shell: Uint8Array;
  expectedShells: number;
  /** Only if the expected pit is too large for the linear relaxation. */
  reblocked?: Reblocked;
}

/** With this few blocks, a search can afford to try other purchases, and needs moves that change more at once. */
export const isSmall = (problem: Problem): boolean => problem.blocks.length <= 400;

function gather<Values extends Float64Array | Uint16Array>(values: Values, blocks: Int32Array): Values {
  const picked = sharedLike(values, blocks.length);
  for (let index = 0; index < blocks.length; index++) picked[index] = values[blocks[index]];
  return picked;
}

/** The scenarios on some of their blocks. What is certain, such as tonnes, is held once. */
function scenariosOn(scenarios: Scenario[], blocks: Int32Array): Scenario[] {
  const known = new WeakMap<Float64Array, Float64Array>();
  return scenarios.map(({ amounts, cluster, prices }) => ({
    amounts: amounts.map((values) => {
      const picked = known.get(values) ?? gather(values, blocks);
      known.set(values, picked);
      return picked;
    }),
    cluster: gather(cluster, blocks),
    prices,
  }));
}

/** The problem on the given blocks, which must include everything above them. */
export function problemOf(
  source: Case,
  scenarios: Scenario[],
  blocks: Int32Array,
): Omit<Problem, "reference" | "worth" | "shell" | "expectedShells"> {
  const position = new Int32Array(source.blockCount).fill(-1);
  for (const [index, block] of blocks.entries()) position[block] = index;
  const mineOf = Uint8Array.from(blocks, (block) =>
    source.mines.findLastIndex(({ firstBlock }) => firstBlock <= block),
  );
  const listers = source.mines.map(({ model }, mine) => blocksAboveIn(model, source.slope(mine)));
  const arcs = buildAdjacency(blocks.length, (index, add) => {
    const { firstBlock } = source.mines[mineOf[index]];
    listers[mineOf[index]](blocks[index] - firstBlock, (above) => add(position[firstBlock + above]));
  });
  const slope = { start: shared(arcs.start), blocks: shared(arcs.blocks) };
  return {
    complex: source.complex,
    clusters: clustersOf(source),
    blocks,
    mineOf,
    predecessors: slope,
    slope,
    geometry: geometryOf(source, position, blocks.length),
    neighbourhoods: neighbourhoodsOf(source, position, blocks),
    admission: admissionOf(source),
    scenarios: scenariosOn(scenarios, blocks),
  };
}

/** The same problem with only some of its scenarios, by position. */
export const withScenarios = (problem: Problem, positions: number[]): Problem => ({
  ...problem,
  scenarios: positions.map((position) => problem.scenarios[position]),
});

/** Decisions on a problem's blocks, restated on all the case's. */
export function overAllBlocks(source: Case, problem: Problem, decisions: Decisions): Decisions {
  const period = new Int16Array(source.blockCount).fill(source.complex.periods.length);
  for (const [index, block] of problem.blocks.entries()) period[block] = decisions.period[index];
  return { ...decisions, period };
}

/** Decisions on all a case's blocks, restated on a problem's, which must hold all that they mine. */
export const overProblemBlocks = (problem: Problem, decisions: Decisions): Decisions => ({
  ...decisions,
  period: Int16Array.from(problem.blocks, (block) => decisions.period[block]),
});

/** The blocks of the pit that pays on expected values. */
export const expectedPit = ({
  shell,
  expectedShells,
}: Pick<Problem, "shell" | "expectedShells">): Int32Array =>
  membersOf(shell.map((own) => Number(own < expectedShells)));

/** Waiting costs at least this share of a block's worth, even without discounting. */
const LEAST_DECAY = 0.01;

/**
 * What a mined block typically gains or loses by waiting one period. The losses that moves propose would be a poor
 * guide: in a rough plan they are nearly all penalties, and ten times too hot for the finished one.
 */
export function costOfWaiting({ complex: { periods }, worth, shell, expectedShells }: Problem): number {
  let [size, count] = [0, 0];
  for (let block = 0; block < worth.length; block++) {
    if (shell[block] >= expectedShells) continue;
    size += Math.abs(worth[block]);
    count++;
  }
  const discount = mean(periods.map((period) => period.discount));
  const decay = 1 - pow(periods[periods.length - 1].discount, 1 / periods.length);
  return (size / count) * discount * Math.max(LEAST_DECAY, decay) || 0;
}
