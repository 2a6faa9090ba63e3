import type { BlockModel, Xyz } from "../../deposit/block-model";

/** How a file was read, in words that its owner can check. */
export interface Understood {
  format: string;
  /** Where the blocks' positions came from. */
  positions: string;
  /** How the realizations are laid out. */
  layout: string;
  /** The file's columns behind each attribute. */
  columns: Record<string, string>;
}

/** A block model as read from a file, with the reader's warnings. */
export interface LoadedBlockModel extends BlockModel {
  warnings: string[];
  understood: Understood;
  /** Neither the file nor the options gave a block size. The grid has unit cubes: do not plan on it. */
  needsBlockSize: boolean;
  /** For a file of indices, its own index of cell (0, 0, 0). */
  firstIndex?: Xyz;
}
