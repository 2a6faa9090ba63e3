import type { Adjacency } from "../../../core/model/adjacency";
import { layeredGraph } from "../../pit/closure";
import { Pseudoflow } from "../../pit/pseudoflow";

/** The first and last period open to each block. Neither may be earlier than a predecessor's. */
export interface Windows {
  earliest: Int16Array;
  latest: Int16Array;
}

/**
 * Finds best schedules under the slope alone. Node (period, block) stands for "mined by this period", and is
 * worth what mining then gains over waiting one more period. Each call starts from the last one's flows.
 */
export class ScheduleClosure {
  private readonly solver: Pseudoflow;
  private readonly values: Float64Array;
  private readonly blocks: number;

  constructor(
    predecessors: Adjacency,
    private readonly periods: number,
  ) {
    this.blocks = predecessors.start.length - 1;
    this.solver = new Pseudoflow(layeredGraph(predecessors, periods));
    this.values = new Float64Array(periods * this.blocks);
  }

  /** `worth` is at `period * blocks + block`. If `stop` cuts the search short, `value` is only a bound. */
  solve(
    worth: Float64Array,
    windows?: Windows,
    stop?: () => boolean,
  ): { value: number; period?: Int16Array } {
    const { blocks, periods, values } = this;
    const lastLayer = values.length - blocks;
    for (let node = 0; node < values.length; node++)
      values[node] = node < lastLayer ? worth[node] - worth[node + blocks] : worth[node];
    const period = windows?.latest.slice() ?? new Int16Array(blocks).fill(periods);
    // A window settles the nodes outside it, so they are left out. Those from its last period on count as mined.
    let forcedValue = 0;
    if (windows)
      for (let layer = 0, node = 0; layer < periods; layer++)
        for (let block = 0; block < blocks; block++, node++) {
          if (layer >= period[block]) forcedValue += values[node];
          if (layer >= period[block] || layer < windows.earliest[block]) values[node] = Number.NaN;
        }
    const { bound, inside } = this.solver.solve(values, stop);
    if (!inside) return { value: forcedValue + bound };
    for (let layer = periods - 1; layer >= 0; layer--)
      for (let block = 0; block < blocks; block++) if (inside[layer * blocks + block]) period[block] = layer;
    return { value: forcedValue + bound, period };
  }
}
