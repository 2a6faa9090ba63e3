import type { Move } from "../../core/anneal/annealer";
import { shiftBlock } from "../../core/anneal/moves/shift-block";
import type { FullSearch } from "../problem/problem";

/** Shifts a block and chooses anew where one of its clusters goes in that period, since either alone may lose. */
export const shiftAndReroute: Move<FullSearch> = {
  name: "shift and reroute",
  scale: "blocks",
  weight: 0.3,
  propose(search, random) {
    if (!shiftBlock.propose(search, random)) return false;
    const { schedule, focus } = search;
    const [block, period] = [schedule.trialBlock[0], schedule.trialTo[0]];
    if (period === schedule.periods) return false;
    const { scenarios, clusters } = focus.problem;
    const cluster = scenarios[random.below(scenarios.length)].cluster[block];
    const options = clusters[cluster].destinations;
    const site = options[random.below(options.length)];
    search.change(period, (branch) => branch.setDestination(period, cluster, site));
    return true;
  },
};
