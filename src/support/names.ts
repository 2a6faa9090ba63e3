import { closest, distance } from "fastest-levenshtein";

const MOST_LISTED = 12;

/** The cure for a mistyped name: the nearest valid one if it is near, or else the list. */
export function suggestName(given: string, valid: readonly string[]): string {
  if (valid.length === 0) return "None is defined.";
  const lower = valid.map((name) => name.toLowerCase());
  const nearest = closest(given.toLowerCase(), lower);
  if (distance(given.toLowerCase(), nearest) <= Math.max(2, given.length / 3))
    return `Did you mean "${valid[lower.indexOf(nearest)]}"?`;
  const more = valid.length > MOST_LISTED ? ", ..." : "";
  return `Use one of: ${valid.slice(0, MOST_LISTED).join(", ")}${more}.`;
}
