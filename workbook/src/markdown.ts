import katexPlugin from "@vscode/markdown-it-katex";
import highlighter from "highlight.js/lib/common";
import MarkdownIt from "markdown-it";
import { escapeHtml } from "../../dist/charts/html";
import { PLAIN_DOLLAR, withPlainDollars } from "../../dist/notebook/dollars";

export function highlight(code: string, language: string): string {
  return highlighter.getLanguage(language)
    ? highlighter.highlight(code, { language }).value
    : escapeHtml(code);
}

export interface Style {
  /** Without it, tags stay text: computed Markdown may quote names from a user's files. */
  html: boolean;
  /** The anchor of a heading. */
  anchorOf(heading: string): string;
}

/** The same anchors as Jupyter's, so that one link to a section works in both. */
export const NOTEBOOK: Style = { html: true, anchorOf: (heading) => heading.replaceAll(" ", "-") };

/** The manual's links use GitHub's anchors. */
export const MANUAL: Style = {
  html: false,
  anchorOf: (heading) =>
    heading
      .toLowerCase()
      .replace(/[^\p{L}\d _-]/gu, "")
      .replaceAll(" ", "-"),
};

/** Markdown with maths, as HTML. `relink` gives the target of each link to a file. */
export function renderMarkdown(
  text: string,
  { html, anchorOf }: Style,
  relink: (path: string) => string,
): string {
  const markdown = new MarkdownIt({ html, highlight }).use(katexPlugin, { enableBareBlocks: true });
  const normalize = markdown.normalizeLink.bind(markdown);
  markdown.normalizeLink = (target) =>
    normalize(/^([a-z][a-z\d+.-]*:|[#/])/i.test(target) ? target : target.replace(/^[^#]+/, relink));
  markdown.core.ruler.push("anchors", ({ tokens }) => {
    for (const [position, token] of tokens.entries())
      if (token.type === "heading_open") token.attrSet("id", anchorOf(tokens[position + 1].content));
  });
  return markdown.render(withPlainDollars(text).replaceAll(PLAIN_DOLLAR, "&#36;"));
}
