/** Helpers for notebook cells. Importing them loads neither the kernel nor any other development package. */
export { check } from "./check";
export { run } from "./job";
export { show } from "./show";
