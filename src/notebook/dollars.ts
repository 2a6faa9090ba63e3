/**
 * A dollar sign that no front end takes for the start of a formula. No escape serves them all: JupyterLab needs two
 * backslashes and CommonMark one. Markdown parsers look for the bare sign, and MathJax never pairs across elements.
 */
export const PLAIN_DOLLAR = "<span>&#36;</span>";

const CODE = /(?<ticks>`+)[\s\S]*?\k<ticks>/;
const DISPLAY_FORMULA = /\$\$[\s\S]+?\$\$/;
/** Neither end is the sign of US$, and no amount follows the closing one. */
const FORMULA = /(?<!US)\$(?:\\.|[^$\\\n]|\n(?!\n))+(?<!US)\$(?!\d)/;
const DOLLAR = /(?<plain>\\{0,2}\$)/;
const PARTS = new RegExp([CODE, DISPLAY_FORMULA, FORMULA, DOLLAR].map(({ source }) => source).join("|"), "g");

/** Protects every dollar sign in Markdown, escaped or not, that is outside code and formulas. */
export function withPlainDollars(markdown: string): string {
  return markdown.replace(PARTS, (part, _ticks, plain) => (plain ? PLAIN_DOLLAR : part));
}
