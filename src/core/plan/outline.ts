import type { Adjacency } from "../model/adjacency";
import type { Complex } from "../model/complex";
import type { Problem } from "../model/problem";
import type { Fingerprint, Grid, MaterialClusters } from "./plan";

/** What must be known of a case to write a plan for it. Blocks are numbered through all the mines in order. */
export interface Outline {
  spec: { name: string };
  complex: Complex;
  /** The numbers, from 1, of the realizations that plans are fitted to. */
  training: number[];
  clusters: MaterialClusters[];
  fingerprint: Fingerprint;
  mines: {
    name: string;
    firstBlock: number;
    /** `ix`, `iy` and `iz` hold each block's cell. */
    model: { grid: Grid; blockCount: number; ix: Int32Array; iy: Int32Array; iz: Int32Array };
  }[];
  /** By name of a metal: the unit that it is counted in. */
  metalUnits: Map<string, string>;
}

/** A problem with all that the paper's model needs. */
export interface PaperProblem extends Problem {
  /** The blocks of each block's bench that lie within the mining width (Eq. 7). */
  neighbours: Adjacency;
  /** By mine: the penalty for each neighbour that is mined later. */
  widthPenalty: number[];
}

/** A case as plain data, from `Case.plain()`. It can be cloned, or posted to a worker. Its fields may change between releases. */
export interface PlainCase extends Outline {
  problem: PaperProblem;
  /** The fields of the case that go beyond the paper's model. */
  beyondPaper: string[];
}
