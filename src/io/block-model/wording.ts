/** Small helpers for names and messages. */

const MOST_LISTED = 10;

/** Orders `sim2` before `sim10`, the same way in every locale. */
export function naturalOrder(a: string, b: string): number {
  const key = (text: string): string => text.toLowerCase().replace(/\d+/g, (run) => run.padStart(20, "0"));
  const [first, second] = key(a) === key(b) ? [a, b] : [key(a), key(b)];
  return first < second ? -1 : Number(first > second);
}

/** Whether a name fits a pattern in which `*` stands for anything, in any letter case. */
export function matchesPattern(name: string, pattern: string): boolean {
  const parts = pattern.split(/\*+/).map((part) => part.replace(/[.+?^${}()|[\]\\]/g, "\\$&"));
  return new RegExp(`^${parts.join(".*")}$`, "i").test(name);
}

export const withCommas = (count: number): string => count.toLocaleString("en-US");

export const counted = (count: number, noun: string): string =>
  `${withCommas(count)} ${noun}${count === 1 ? "" : "s"}`;

/** "16 x 16 x 12.5" */
export const dimensions = (values: readonly number[]): string =>
  values.map((value) => Number(value.toPrecision(7))).join(" x ");

/** "lines 12 and 16", cut short if `total` is many. */
export function listLines(lines: readonly number[], total = lines.length): string {
  const shown = lines.slice(0, MOST_LISTED).map(String);
  if (total > shown.length) shown.push(`${withCommas(total - shown.length)} more`);
  const last = shown.pop();
  return shown.length === 0 ? `line ${last}` : `lines ${shown.join(", ")} and ${last}`;
}

export const quoted = (text: string): string => `"${text.length > 40 ? `${text.slice(0, 40)}...` : text}"`;
