import type { Xyz } from "../../../core/plan/plan";
import { firstCentroid, type Header } from "../header";
import { isCount, leadingNumbers } from "./gslib";

/**
 * GslibIO.jl writes a title, the word `grid`, and a line each of cell counts, corner and spacing. Then come
 * the variables as in GSLIB, or all on one line. Its older files lack the word.
 */
export function readExtendedGslibHeader(lines: string[]): Header | undefined {
  const filled = lines
    .slice(0, 3000)
    .flatMap((text, index) =>
      /[^\s,;]/.test(text) ? { text: text.replace(/[\s,;]+$/, "").trim(), line: index + 1 } : [],
    );
  const word = filled.slice(0, 20).findIndex(({ text }) => /^grid$/i.test(text));
  const at =
    word >= 0 ? word + 1 : /GslibIO/.test(lines[0]) ? filled.findIndex(({ text }) => text[0] !== "#") : -1;
  if (at < 0 || filled.length < at + 5) return undefined;
  const [counts, corner, spacing, [count]] = filled.slice(at, at + 4).map(({ text }) => leadingNumbers(text));
  const isGrid =
    [2, 3].includes(counts.length) && corner.length === counts.length && spacing.length === counts.length;
  if (!isGrid || !counts.every(isCount) || !spacing.every((length) => length > 0)) return undefined;
  const named = isCount(count) ? filled.slice(at + 4, at + 4 + count) : [filled[at + 3]];
  const inSpace = ([x, y, z]: number[], flat: number): Xyz => [x, y, z ?? flat];
  const blockSize = inSpace(spacing, 1);
  return {
    kind: "gslib",
    format: "extended GSLIB",
    names: isCount(count) ? named.map(({ text }) => text) : named[0].text.split(/\s+/),
    hasNames: true,
    lineCount: named[named.length - 1].line,
    grid: {
      size: inSpace(counts, 1),
      blockSize,
      origin: firstCentroid(inSpace(corner, 0), blockSize),
      source: `line ${filled[at].line}`,
    },
  };
}
