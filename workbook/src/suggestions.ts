// A cell tagged `try` suggests other values in its comments, as in `const k = 5; // Try 8 or 3.`
import { hasTag, type Notebook, textOf } from "./document";

const SUGGESTION = /^(const \w+ = ).+?(; \/\/ .*?\bTry (.+)\.)$/gm;

/** The notebook with all its first suggestions taken, then with all its second, and so on. A line that has run out keeps its last. */
export function withSuggestions(notebook: Notebook): Notebook[] {
  const counts = notebook.cells
    .filter((cell) => hasTag(cell, "try"))
    .flatMap(({ source }) => [...textOf(source).matchAll(SUGGESTION)])
    .map(([, , , list]) => list.split(" or ").length);
  return Array.from({ length: Math.max(0, ...counts) }, (_, round) => {
    const taken = (_line: string, start: string, end: string, list: string): string =>
      `${start}${list
        .split(" or ")
        .slice(0, round + 1)
        .at(-1)}${end}`;
    const cells = notebook.cells.map((cell) =>
      hasTag(cell, "try") ? { ...cell, source: textOf(cell.source).replace(SUGGESTION, taken) } : cell,
    );
    return { ...notebook, cells };
  });
}
