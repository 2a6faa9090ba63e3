/** An option from outside the core: the deep blocks may be mined only once the plan has chosen to deepen the pit. */
export function deepenPit(isDeep, never) {
  const allows = ({ deepenedIn = never }, block, period) => !isDeep(block) || period >= deepenedIn;
  return {
    name: "deep pit",
    action: "deepen the pit",
    allows,
    periodIn: ({ deepenedIn = never }) => (deepenedIn < never ? deepenedIn : null),
    takeIn: (decisions, deepenedIn) => ({
      ...decisions,
      deepenedIn,
      period: decisions.period.map((period, block) =>
        isDeep(block) ? Math.max(period, deepenedIn) : period,
      ),
    }),
  };
}
