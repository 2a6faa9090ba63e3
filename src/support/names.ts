import { closest, distance } from "fastest-levenshtein";

/** A longer list of names would bury the message. */
const MOST_LISTED = 12;
/** A name is taken for a typo within this many edits, or one in every `lettersPerEdit` if that allows more. */
const TYPO = { edits: 2, lettersPerEdit: 3 };

/** Advice on a mistyped name: the nearest valid one if it is near, or else the list. */
export function suggestName(given: string, valid: readonly string[]): string {
  if (valid.length === 0) return "None is defined.";
  const lower = valid.map((name) => name.toLowerCase());
  const nearest = closest(given.toLowerCase(), lower);
  if (distance(given.toLowerCase(), nearest) <= Math.max(TYPO.edits, given.length / TYPO.lettersPerEdit))
    return `Did you mean "${valid[lower.indexOf(nearest)]}"?`;
  const more = valid.length > MOST_LISTED ? ", ..." : "";
  return `Use one of: ${valid.slice(0, MOST_LISTED).join(", ")}${more}.`;
}
