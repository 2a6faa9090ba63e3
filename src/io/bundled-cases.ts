/** The cases in data/, which load by name. */
export const BUNDLED_CASES = ["replica", "teaching", "paper", "case-study"];
