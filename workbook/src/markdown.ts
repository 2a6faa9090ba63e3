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

/** Points a notebook's link at the same thing from its page: another page, or a file of the project. */
function relink(target: string, toNotebooks: string): string {
  if (/^([a-z][a-z\d+.-]*:|[#/])/i.test(target)) return target;
  const page = /^(?:\.\/)?(\d\d-[^/#]+)\.ipynb(#.*)?$/.exec(target);
  return page ? `${page[1]}.html${page[2] ?? ""}` : `${toNotebooks}/${target}`;
}

/**
 * Returns a function from Markdown with maths to HTML. `toNotebooks` leads from the pages to the notebooks.
 * Without `html`, tags stay text: computed Markdown may quote names from a user's files.
 */
export function markdownRenderer(toNotebooks: string, { html }: { html: boolean }): (text: string) => string {
  const markdown = new MarkdownIt({ html, highlight }).use(katexPlugin, { enableBareBlocks: true });
  const normalize = markdown.normalizeLink.bind(markdown);
  markdown.normalizeLink = (target) => normalize(relink(target, toNotebooks));
  // The same anchors as Jupyter's, so that one link to a section works in both.
  markdown.core.ruler.push("anchors", ({ tokens }) => {
    for (const [position, token] of tokens.entries()) {
      if (token.type === "heading_open")
        token.attrSet("id", tokens[position + 1].content.replaceAll(" ", "-"));
    }
  });
  return (text) => markdown.render(withPlainDollars(text).replaceAll(PLAIN_DOLLAR, "&#36;"));
}
