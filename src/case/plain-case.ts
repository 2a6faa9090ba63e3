/** A case in the form that `orebranch/core` solves. */

import type { Adjacency } from "../core/model/adjacency";
import { buildAdjacency, listOf } from "../core/model/adjacency";
import type { Scenario } from "../core/model/problem";
import type { Outline, PaperProblem, PlainCase } from "../core/plan/outline";
import { benchNeighbours, widthInBlocks } from "../deposit/bench";
import { clustersOf } from "./clusters";
import { isAverse } from "./risk";
import type { CaseSpec } from "./schema";

/** The parts of a `Case` that are read here. */
interface Source extends Outline {
  spec: CaseSpec;
  blockCount: number;
  scenario(realization: number): Scenario;
  predecessors(mine: number): Adjacency;
}

/** The fields that change the accounts or limit the digging in ways that the paper does not. */
function beyondPaper({ finance, risk, mines, locations }: CaseSpec): string[] {
  const isSet = (value: unknown): boolean => (Array.isArray(value) ? value.length > 0 : value !== undefined);
  const fieldsOf = <Item extends object>(list: string, items: Item[], keys: string[]): string[] =>
    items.flatMap((item, index) =>
      Object.entries(item).flatMap(([key, value]) =>
        keys.includes(key) && isSet(value) ? `${list}[${index}].${key}` : [],
      ),
    );
  return [
    ...(finance ? ["finance"] : []),
    ...(isAverse(risk) ? ["risk"] : []),
    ...fieldsOf("mines", mines, [
      "mineable",
      "pushbackColumn",
      "exclude",
      "mustMine",
      "cutOffOn",
      "dilution",
      "oreLoss",
    ]),
    ...fieldsOf("locations", locations, ["overflowTo", "closingValue"]),
  ];
}

function problemOf(source: Source): PaperProblem {
  const { blockCount, complex, mines, spec } = source;
  const mineOf = new Uint8Array(blockCount);
  for (const [mine, { firstBlock }] of mines.entries()) mineOf.fill(mine, firstBlock);
  /** Joins the mines' lists of blocks into one, by the case's block numbers. */
  const joined = (listers: ((block: number) => number[])[]): Adjacency =>
    buildAdjacency(blockCount, (block, add) => {
      const { firstBlock } = mines[mineOf[block]];
      for (const other of listers[mineOf[block]](block - firstBlock)) add(firstBlock + other);
    });
  const neighbours = mines.map(({ model }, mine) => {
    const { width } = spec.mines[mine];
    return width?.penalty ? benchNeighbours(model, widthInBlocks(model, width.metres)) : () => [];
  });
  return {
    complex,
    clusters: clustersOf(source),
    // A large case works out its amounts in a getter, which copying turns into plain data.
    scenarios: source.training.map((realization) => ({ ...source.scenario(realization) })),
    mineOf,
    predecessors: joined(mines.map((_, mine) => (block) => listOf(source.predecessors(mine), block))),
    neighbours: joined(neighbours),
    widthPenalty: spec.mines.map(({ width }) => width?.penalty ?? 0),
  };
}

export function plainCase(source: Source): PlainCase {
  const { spec, complex, training, clusters, fingerprint, metalUnits } = source;
  const mines = source.mines.map(({ name, firstBlock, model: { grid, blockCount, ix, iy, iz } }) => ({
    name,
    firstBlock,
    model: { grid, blockCount, ix, iy, iz },
  }));
  const outline = { spec: { name: spec.name }, complex, training, clusters, fingerprint, metalUnits, mines };
  return { ...outline, problem: problemOf(source), beyondPaper: beyondPaper(spec) };
}
