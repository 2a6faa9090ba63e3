const compiled = new Map<string, unknown>();
const MOST_CACHED = 500;

/**
 * The function that some generated JavaScript returns. Equal sources share one function, so that a new search
 * finds it already optimised. A source is made of numbers and fixed words only, never of a user's text.
 */
export function generate<Generated>(source: string, helpers: Record<string, unknown> = {}): Generated {
  if (!compiled.has(source)) {
    if (compiled.size >= MOST_CACHED) compiled.clear();
    compiled.set(
      source,
      new Function(...Object.keys(helpers), `"use strict"; ${source}`)(...Object.values(helpers)),
    );
  }
  return compiled.get(source) as Generated;
}
