/** From a case to the problem that the engine searches. */

import type { Case } from "../case/case";
import { clustersOf } from "../case/clusters";
import { buildAdjacency } from "../core/model/adjacency";
import { TONNES } from "../core/model/complex";
import type { Scenario } from "../core/model/problem";
import { blocksAboveIn } from "../deposit/slope";
import { membersOf } from "../engine/pit/closure";
import { candidateBlocks, geologyOf, shellsOf } from "../engine/problem/candidate-blocks";
import { neighbourhoodsOf } from "../engine/problem/neighbourhoods";
import type { FullProblem, ProblemData } from "../engine/problem/problem";
import { expectedPit } from "../engine/problem/problem";
import { reblockedPit } from "../engine/problem/reblocked";
import { referenceOf } from "../engine/problem/reference";
import { shared, sharedLike } from "../engine/shared-memory";
import { fitToGround, geometryOf } from "./digging/geometry";
import { admissionOf } from "./overflow/admission";
import { routeOrderOf } from "./overflow/route-order";
import { withRules } from "./rules";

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
): Omit<ProblemData, "reference" | "worth" | "shell" | "expectedShells"> {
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
  const geometry = geometryOf(source, position, blocks.length);
  return {
    complex: source.complex,
    clusters: clustersOf(source),
    blocks,
    mineOf,
    predecessors: slope,
    slope,
    geometry,
    hasPanels: geometry?.hasPanels ?? source.mines.map(() => false),
    neighbourhoods: neighbourhoodsOf(source, position, blocks),
    admission: admissionOf(source),
    scenarios: scenariosOn(scenarios, blocks),
  };
}

/**
 * The problem on the blocks of the expected pit, those that some training realization would go on to mine from it,
 * and those in `keep`. `extra` scenarios follow the training ones.
 */
export function problemWithinPits(
  source: Case,
  extra: Scenario[] = [],
  keep?: (block: number) => boolean,
): FullProblem {
  const geology = geologyOf(source);
  const reference = referenceOf(geology);
  const { kept, expected } = candidateBlocks(source, geology, reference, keep);
  fitToGround(source, kept);
  const blocks = membersOf(kept);
  const problem = problemOf(source, [...geology.scenarios, ...extra], blocks);
  const worth = Float64Array.from(blocks, (block) => expected[block]);
  const shells = shellsOf(problem.predecessors, worth, problem.scenarios[0].amounts[TONNES]);
  const reblocked = problem.geometry?.isDesigned
    ? undefined
    : reblockedPit(source, blocks, expectedPit(shells));
  return withRules({ ...problem, ...shells, reference, worth, reblocked, routeOrder: routeOrderOf(source) });
}
