// Holds a notebook's prose to its cells. The `facts` cell of its solutions maps phrases of the prose to what the
// notebook computed: the phrase's figures in order, and conditions that must hold.
import { InputError } from "../../dist/core/errors";
import { PLAIN_DOLLAR } from "../../dist/notebook/dollars";
import { type Cell, hasTag, type Notebook, plainText, textOf } from "./document";
import { solutionCells } from "./solutions";

type Fact = number | boolean | (number | boolean)[];

const WORDS = "two three four five six seven eight nine ten eleven twelve".split(" ");
const DIGITS = /(?<![\w.])\d+(?:,\d{3})*(?:\.\d+)?/g;
const FIGURE = new RegExp(`${DIGITS.source}|\\b(?:${WORDS.join("|")})\\b(?!-)`, "gi");

/** Numbers that state nothing: those in code, formulas, headings and links, and those that name something. */
const NOT_FIGURES = [
  /(`+)[\s\S]*?\1/g,
  /\$\$[\s\S]+?\$\$|\$[^$\n]+\$/g,
  /^#.*|^\*\*\d+\.\*\*|^\d+\. /gm,
  /\]\([^)]*\)|&#\d+;|\(\d{4}\)|95% (?:confidence )?interval/g,
  /\b(?:notebooks?|figures?|algorithm|steps?) \d+(?:(?:,| and| to) \d+)*/gi,
];

function proseOf(cells: Cell[]): string {
  return cells
    .filter((cell) => cell.cell_type === "markdown")
    .map((cell) => textOf(cell.source))
    .join("\n\n");
}

/** The notebook with its facts as a last cell, which prints them. */
export function withFacts(notebook: Notebook): Notebook {
  const facts = solutionCells(notebook)
    .filter((cell) => hasTag(cell, "facts"))
    .map((cell) => ({
      ...cell,
      source: `${textOf(cell.source)}\nconsole.log(JSON.stringify(facts, (_, fact) => fact ?? null));`,
    }));
  return { ...notebook, cells: [...notebook.cells, ...facts] };
}

export function withoutFacts(notebook: Notebook): Notebook {
  return { ...notebook, cells: notebook.cells.filter((cell) => !hasTag(cell, "facts")) };
}

/** Phrases that the prose lacks, and figures that no phrase covers. An exercise may set its own figures. */
export function coverageProblems({ cells }: Notebook, phrases: string[]): string[] {
  const prose = proseOf(cells);
  const missing = phrases.filter((phrase) => !prose.includes(phrase));
  let [rest] = prose.split(/^## Exercises?$/m);
  for (const phrase of phrases) rest = rest.replaceAll(phrase, (found) => found.replace(/\d/g, "n"));
  for (const pattern of NOT_FIGURES) rest = rest.replace(pattern, "");
  const around = ({ index }: RegExpExecArray): string =>
    rest.slice(Math.max(0, index - 25), index + 25).trim();
  return [
    ...missing.map((phrase) => `"${phrase}" is not in the prose`),
    ...[...rest.matchAll(DIGITS)].map((figure) => `no fact covers ${figure[0]} in "${around(figure)}"`),
  ];
}

/** Whether a value rounds to a figure as it is written. */
function roundsTo(value: number | boolean, figure: string): boolean {
  const word = WORDS.indexOf(figure.toLowerCase());
  const written = word < 0 ? Number(figure.replaceAll(",", "")) : word + 2;
  const decimals = figure.split(".")[1]?.length ?? 0;
  return typeof value === "number" && Number(value.toFixed(decimals)) === written;
}

function holds(phrase: string, fact: Fact): boolean {
  const parts = [fact].flat();
  const values = parts.filter((part) => part !== true);
  const figures = phrase.replaceAll(PLAIN_DOLLAR, " ").match(FIGURE) ?? [];
  return (
    parts.length > 0 &&
    values.length === figures.length &&
    figures.every((figure, position) => roundsTo(values[position], figure))
  );
}

/** Throws unless, in a notebook run `withFacts`, each fact holds and each figure of the prose has one. */
export function requireTrueProse(notebook: Notebook): void {
  const printed = notebook.cells.find((cell) => hasTag(cell, "facts"))?.outputs?.map(plainText);
  const facts: Record<string, Fact> = JSON.parse(printed?.join("") ?? "{}");
  const problems = [
    ...coverageProblems(notebook, Object.keys(facts)),
    ...Object.entries(facts)
      .filter(([phrase, fact]) => !holds(phrase, fact))
      .map(([phrase, fact]) => `"${phrase}" meets ${JSON.stringify(fact)}`),
  ];
  if (problems.length === 0) return;
  const cure = 'Correct the prose, or the "facts" cell of its solutions.';
  const list = problems.map((problem) => `\n  - ${problem}`).join("");
  throw new InputError(`the prose and the cells disagree. ${cure}${list}`, { file: notebook.path });
}
