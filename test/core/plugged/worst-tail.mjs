/** A risk measure from outside the core: the mean of the worst `share` of the scenarios. */
export const worstTail = (share) => (totals) => {
  const count = Math.ceil(share * totals.length);
  const worst = [...totals.keys()].sort((a, b) => totals[a] - totals[b]).slice(0, count);
  return totals.map((_, scenario) => (worst.includes(scenario) ? 1 / count : 0));
};
