import type { Xyz } from "../../core/plan/plan";
import type { BlockModel } from "../../deposit/block-model";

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

/** The ore above a cut-off before and after blocks were merged, as means over the realizations. */
export interface Dilution {
  cutOff: number;
  /** Cubic metres stand in for tonnes if the model has neither tonnes nor densities. */
  before: { tonnes: number; grade: number };
  after: { tonnes: number; grade: number };
  /** The share of the ore after merging that was waste before. */
  dilution: number;
  /** The share of the ore before merging that is now in waste blocks. */
  oreLoss: number;
}

/** A block model as read from a file, with the reader's warnings. */
export interface LoadedBlockModel extends BlockModel {
  warnings: string[];
  understood: Understood;
  /** Neither the file nor the options gave a block size. The grid has unit cubes: do not plan on it. */
  needsBlockSize: boolean;
  /** For a file of indices, the file's index of cell (0, 0, 0). */
  firstIndex?: Xyz;
  /** What that index gains from one cell to the next: -1 where benches count down. */
  indexStep?: Xyz;
  /** For a file in feet, what its lengths were multiplied by along each axis. */
  metresPerUnit?: Xyz;
  /** @internal By attribute, where the file may state its unit: the column's name, and what stands under that. */
  units?: Map<string, string[]>;
  /** What merging blocks did to each grade: by `reblock`, or else by regularising sub-blocks. */
  dilution?: Record<string, Dilution>;
}

/** A cell's indices as its file has them. */
export function indicesInFile({ firstIndex, indexStep }: Partial<LoadedBlockModel>, cell: Xyz): Xyz {
  const indexOf = (at: number, axis: number): number =>
    (firstIndex?.[axis] ?? 0) + Math.round(at) * (indexStep?.[axis] ?? 1);
  return cell.map((at, axis) => Number(indexOf(at, axis).toFixed(7))) as Xyz;
}
