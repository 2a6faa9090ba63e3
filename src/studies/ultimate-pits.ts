import type { Case } from "../case/case";
import { edgeWarnings } from "../case/edges";
import { addTo } from "../core/math/lists";
import { blockWorth, referenceMargins, worthPerUnit } from "../engine/problem/block-worth";
import { geologyOf, pitFinderOf } from "../engine/problem/candidate-blocks";
import { referenceOf } from "../engine/problem/reference";

/** The blocks that pay most together if time and capacity are ignored. */
export interface Pit {
  /** Undiscounted, at the first period's mean prices, with each block at its best destination. */
  value: number;
  blocks: number;
  /** 1 for a block in the pit, in the order of `blockRows`. */
  inside: Uint8Array;
  /** What each block is worth. */
  worth: Float64Array;
}

/** A case's ultimate pits, by realization and on averages. */
export interface UltimatePits {
  /** One for each training realization. */
  realizations: Pit[];
  /** On each block's mean worth. */
  expected: Pit;
  /** On the worth of each block's mean grades, which is not the same thing. */
  averageModel: Pit;
  /** For each block, the share of the training realizations whose pit holds it. */
  probability: Float64Array;
  /** Of an expected pit that reaches the floor or a side of its model. */
  warnings: string[];
}

/** Exact ultimate pits, by pseudoflow, clear of excluded ground. Where recovery depends on the blend, a block is valued as an addition to a typical feed. */
export function ultimatePits(source: Case): UltimatePits {
  const geology = geologyOf(source);
  const reference = referenceOf(geology);
  const perUnit = worthPerUnit(referenceMargins(geology, reference), 0);
  const findPit = pitFinderOf(source);
  const pitOn = (worth: Float64Array): Pit => {
    const { value, inside } = findPit(worth);
    return { value, blocks: inside.reduce((count, one) => count + one, 0), inside, worth };
  };
  const realizations = geology.scenarios.map((scenario) => pitOn(blockWorth(geology, scenario, perUnit)));
  const meanOf = (key: "inside" | "worth"): Float64Array =>
    realizations
      .reduce((total, pit) => addTo(total, pit[key]), new Float64Array(source.blockCount) as Float64Array)
      .map((total) => total / realizations.length);
  const expected = pitOn(meanOf("worth"));
  return {
    realizations,
    expected,
    averageModel: pitOn(blockWorth(geology, source.averageScenario(), perUnit)),
    probability: meanOf("inside"),
    warnings: edgeWarnings(source, (block) => expected.inside[block] === 1, "The expected pit"),
  };
}
