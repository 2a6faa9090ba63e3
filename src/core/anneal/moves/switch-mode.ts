import type { Move } from "../annealer";
import type { PlanSearch } from "../plan-search";
import { POLICY_HEAT } from "./change-destination";

/** Turns one mode on or off for one period. Turning it on turns off the others of its location. */
export const switchMode: Move<PlanSearch> = {
  name: "switch mode",
  weight: 0.03,
  heat: POLICY_HEAT,
  propose(search, random) {
    const { modes } = search.problem.complex;
    const [period, chosen] = [search.drawPeriod(random), random.below(modes.length)];
    const active = search.focus.decisions.mode.slice(period * modes.length, (period + 1) * modes.length);
    search.change(period, (branch) => {
      for (const [mode, { site }] of modes.entries())
        if (mode === chosen || (site === modes[chosen].site && active[mode]))
          branch.setMode(period, mode, !active[mode]);
    });
    return true;
  },
};
