import type { Random } from "../../core/math/random";
import type { Candidate, DesignSearch } from "./design-search";
import { OUTSIDE } from "./layout";
import { spaced } from "./shell-layouts";
import { neighbourOf } from "./wall-moves";

/** Numbers the pushbacks in use evenly again, so that there is room for a new one beside each. */
export function respaced({ pushback, sequence, value }: Candidate, benches: number): Candidate {
  const used = [...new Set(pushback)].filter((own) => own < OUTSIDE).sort((a, b) => a - b);
  const numbers = new Uint8Array(OUTSIDE + 1).fill(OUTSIDE);
  const priority = sequence.priority.slice();
  used.forEach((own, rank) => {
    numbers[own] = used.length < OUTSIDE / 2 - 1 ? spaced(rank, used.length) : own;
    priority.set(sequence.priority.subarray(own * benches, (own + 1) * benches), numbers[own] * benches);
  });
  return { pushback: pushback.map((own) => numbers[own]), sequence: { ...sequence, priority }, value };
}

/**
 * Cuts a pushback in two along a random line, so that one side of the pit is pushed back before the other. Moving walls
 * a little at a time would never get there. Returns false if there is no such change.
 */
export function splitPushback(search: DesignSearch, random: Random): boolean {
  const { layout, cuts, problem, sequence } = search;
  const { benches, benchOf, cellOf } = layout.geometry;
  let through = -1;
  for (let draws = 0; draws < 100 && !(layout.pushback[through] < OUTSIDE); draws++)
    through = random.below(benchOf.length);
  const [own, mine] = [layout.pushback[through], problem.mineOf[through]];
  const step = 2 * random.below(2) - 1;
  const part = own < OUTSIDE ? neighbourOf(search, own, mine, step, true) : -1;
  if (part < 0) return false;
  const { nx } = benches[benchOf[through]];
  const azimuth = (random.below(8) * Math.PI) / 4;
  const [east, north] = [Math.round(Math.sin(azimuth)), Math.round(Math.cos(azimuth))];
  const along = (block: number): number =>
    east * (cellOf[block] % nx) + north * Math.floor(cellOf[block] / nx);
  for (let block = 0, line = along(through); block < benchOf.length; block++)
    if (layout.pushback[block] === own && problem.mineOf[block] === mine && along(block) >= line)
      layout.place(block, part);
  if (!layout.mend(step < 0 ? "earlier" : "later", random.uniform() < 0.5)) return false;

  // The two parts share the time that the whole took, with some overlap.
  const priority = sequence.priority.slice();
  const rows = [...benches.keys()].filter((bench) => benches[bench].mine === mine);
  const times = rows.map((bench) => priority[own * cuts.benches + bench]);
  const [begin, end] = [
    Math.min(...times.filter((_, row) => cuts.blocks[own * cuts.benches + rows[row]] > 0)),
    Math.max(...times),
  ];
  const lag = random.uniform() * 0.5 * (end - begin);
  rows.forEach((bench, row) => {
    const first = begin + (Math.max(0, times[row] - begin) * (end - begin - lag)) / (end - begin || 1);
    priority[Math.min(own, part) * cuts.benches + bench] = first;
    priority[Math.max(own, part) * cuts.benches + bench] = first + lag;
  });
  search.sequence = { ...sequence, priority };
  return true;
}
