import type { Random } from "../../core/math/random";
import type { DesignSearch } from "./design-search";
import { OUTSIDE } from "./layout";
import { neighbourOf } from "./wall-moves";

/** In search of a block in the pit. The limit matters only if the pit is nearly empty. */
const MOST_DRAWS = 100;
/** The later part of a split pushback follows the earlier by up to this share of the time that the whole took. */
const MOST_LAG = 0.5;

/**
 * Cuts a pushback in two along a random line, so that one side of the pit is pushed back before the other. Moving walls
 * a little at a time would never get there. Returns false if there is no such change.
 */
export function splitPushback(search: DesignSearch, random: Random): boolean {
  const { layout, cuts, problem, sequence } = search;
  const { benches, benchOf, cellOf } = layout.geometry;
  let through = -1;
  for (let draws = 0; draws < MOST_DRAWS && !(layout.pushback[through] < OUTSIDE); draws++)
    through = random.below(benchOf.length);
  const [whole, mine] = [layout.pushback[through], problem.mineOf[through]];
  const step = 2 * random.below(2) - 1;
  const part = whole < OUTSIDE ? neighbourOf(search, whole, mine, step, true) : -1;
  if (part < 0) return false;
  const { nx } = benches[benchOf[through]];
  // One of the eight points of the compass.
  const azimuth = (random.below(8) * Math.PI) / 4;
  const [east, north] = [Math.round(Math.sin(azimuth)), Math.round(Math.cos(azimuth))];
  const along = (block: number): number =>
    east * (cellOf[block] % nx) + north * Math.floor(cellOf[block] / nx);
  for (let block = 0, line = along(through); block < benchOf.length; block++)
    if (layout.pushback[block] === whole && problem.mineOf[block] === mine && along(block) >= line)
      layout.place(block, part);
  if (!layout.mend(step < 0 ? "earlier" : "later", random.uniform() < 0.5)) return false;

  // The two parts share the time that the whole took, with some overlap.
  const priority = sequence.priority.slice();
  const rows = [...benches.keys()].filter((bench) => benches[bench].mine === mine);
  const times = rows.map((bench) => priority[whole * cuts.benches + bench]);
  const [begin, end] = [
    Math.min(...times.filter((_, row) => cuts.blocks[whole * cuts.benches + rows[row]] > 0)),
    Math.max(...times),
  ];
  const lag = random.uniform() * MOST_LAG * (end - begin);
  rows.forEach((bench, row) => {
    const first = begin + (Math.max(0, times[row] - begin) * (end - begin - lag)) / (end - begin || 1);
    priority[Math.min(whole, part) * cuts.benches + bench] = first;
    priority[Math.max(whole, part) * cuts.benches + bench] = first + lag;
  });
  search.sequence = { ...sequence, priority };
  return true;
}
