/** The largest inputs accepted. Anything larger is refused before memory is allocated for it. */
export const LIMITS = {
  blocks: 20_000_000,
  gridCells: 500_000_000,
  realizations: 1000,
  /** Blocks times realizations times attributes; each takes eight bytes. */
  values: 1_000_000_000,
  periods: 200,
  clusters: 1000,
  pushbacks: 200,
  shells: 200,
  locations: 100,
  formulaDepth: 100,
  formulaLength: 5000,
} as const;
