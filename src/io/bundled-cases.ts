/** The cases in data/, which load by name. */
export const BUNDLED_CASES = ["paper", "case-study", "teaching"];
