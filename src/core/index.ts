/** The public interface of `orebranch/core`. Every name here is kept working in later releases; nothing else is. */

export { InputError } from "./errors";
export type { Plan } from "./plan/plan";
export { type CoreOptions, type CoreSolution, solve } from "./solve";
