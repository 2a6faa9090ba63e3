import type { Case, Scenario } from "../complex/case";
import { type Adjacency, buildAdjacency } from "../deposit/adjacency";
import { benchNeighbours, widthInBlocks } from "../deposit/bench";
import { admissionOf } from "../plan/admission";
import type { Decisions } from "../plan/decisions";
import type { Admission } from "../plan/overflow";
import { pow } from "../pow";
import { mean } from "../statistics";
import { type Geometry, geometryOf } from "./geometry";
import type { Reference } from "./operating-point";
import { clustersOf, type Geology } from "./rock";

/** A case cut down to the blocks that might pay. It is plain data, so it can go to a worker. */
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
  /** The blocks within the mining width, and how many more of them were left out, so are never mined. */
  neighbours: Adjacency;
  lostNeighbours: Int32Array;
  /** By mine. */
  widthPenalty: number[];
  /** Only if some location overflows. */
  admission?: Admission;
  reference: Reference;
  /** What each block is expected to earn, roughly. */
  worth: Float64Array;
  /** Each block's nested pit, from the richest. The first `expectedShells` make up the expected pit. */
  shell: Uint8Array;
  expectedShells: number;
}

/** With this few blocks, a search can afford to try other purchases, and needs moves that change more at once. */
export const isSmall = (problem: Problem): boolean => problem.blocks.length <= 400;

/** Picks values into memory that workers can read without a copy. */
function gather<Values extends Float64Array | Uint16Array>(values: Values, blocks: Int32Array): Values {
  const memory = new SharedArrayBuffer(blocks.length * values.BYTES_PER_ELEMENT);
  const picked = values instanceof Float64Array ? new Float64Array(memory) : new Uint16Array(memory);
  for (let index = 0; index < blocks.length; index++) picked[index] = values[blocks[index]];
  return picked as Values;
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
  const widths = source.spec.mines.map(({ width }) => width ?? { metres: 0, penalty: 0 });
  const finders = source.mines.map(({ model }, mine) =>
    benchNeighbours(model, widthInBlocks(model, widths[mine].penalty > 0 ? widths[mine].metres : 0)),
  );
  const lostNeighbours = new Int32Array(blocks.length);
  const slope = buildAdjacency(blocks.length, (index, add) => {
    const { firstBlock } = source.mines[mineOf[index]];
    const [arcs, block] = [source.predecessors(mineOf[index]), blocks[index] - firstBlock];
    for (let arc = arcs.start[block]; arc < arcs.start[block + 1]; arc++)
      add(position[firstBlock + arcs.blocks[arc]]);
  });
  return {
    complex: source.complex,
    clusters: clustersOf(source),
    blocks,
    mineOf,
    predecessors: slope,
    slope,
    geometry: geometryOf(source, position, blocks.length),
    neighbours: buildAdjacency(blocks.length, (index, add) => {
      const { firstBlock } = source.mines[mineOf[index]];
      for (const other of finders[mineOf[index]](blocks[index] - firstBlock)) {
        if (position[firstBlock + other] >= 0) add(position[firstBlock + other]);
        else lostNeighbours[index]++;
      }
    }),
    lostNeighbours,
    admission: admissionOf(source),
    widthPenalty: widths.map(({ penalty }) => penalty),
    scenarios: scenarios.map(({ amounts, cluster, prices }) => ({
      amounts: amounts.map((values) => gather(values, blocks)),
      cluster: gather(cluster, blocks),
      prices,
    })),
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
export const expectedPit = ({ shell, expectedShells }: Problem): Int32Array =>
  Int32Array.from(shell.keys()).filter((block) => shell[block] < expectedShells);

/** Waiting costs at least this share of a block's worth, even without discounting. */
const LEAST_DECAY = 0.01;

/**
 * What a mined block typically gains or loses by waiting one period. The losses that moves propose would be a poor
 * guide: in a rough plan they are nearly all penalties, and ten times too hot for the finished one.
 */
export function costOfWaiting({ complex: { periods }, worth, shell, expectedShells }: Problem): number {
  const inPit = [...worth.filter((_, block) => shell[block] < expectedShells)];
  const discount = mean(periods.map((period) => period.discount));
  const decay = 1 - pow(periods[periods.length - 1].discount, 1 / periods.length);
  return mean(inPit.map(Math.abs)) * discount * Math.max(LEAST_DECAY, decay) || 0;
}
