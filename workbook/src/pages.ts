import { copyFileSync, cpSync, existsSync, mkdirSync, writeFileSync } from "node:fs";
import { dirname, join, relative, sep } from "node:path";
import { stripVTControlCharacters } from "node:util";
import { escapeHtml, plotlyPath } from "../../dist/charts/html";
import { InputError } from "../../dist/core/errors";
import { imageHtml, SVG_MIME } from "../../dist/notebook/figure";
import {
  type Cell,
  findNotebooks,
  type Notebook,
  nameOf,
  type Output,
  plainText,
  ROOT,
  readNotebook,
  textOf,
} from "./document";
import { highlight, markdownRenderer } from "./markdown";

interface Chapter {
  page: string;
  title: string;
  /** The first paragraph, as Markdown. */
  opening: string;
}

const WORKBOOK = "The orebranch workbook";

function chapterOf({ path, cells }: Notebook): Chapter {
  const prose = cells
    .filter((cell) => cell.cell_type === "markdown")
    .map((cell) => textOf(cell.source))
    .join("\n\n");
  const paragraphs = prose
    .replace(/^#.*$/gm, "")
    .trim()
    .split(/\n\s*\n/);
  return {
    page: `${nameOf(path)}.html`,
    title: /^# (.+)$/m.exec(prose)?.[1] ?? nameOf(path),
    opening: paragraphs[0],
  };
}

function pageHtml(title: string, body: string): string {
  const hasCharts = body.includes("Plotly.newPlot");
  return `<!doctype html>
<html lang="en">
<head>
<meta charset="utf-8">
<meta name="viewport" content="width=device-width, initial-scale=1">
<title>${escapeHtml(title)}</title>
<link rel="icon" href="data:,">
<link rel="stylesheet" href="assets/katex.min.css">
<link rel="stylesheet" href="assets/workbook.css">
${hasCharts ? '<script src="assets/plotly.min.js"></script>' : ""}
</head>
<body>
${body}
</body>
</html>
`;
}

/** The workbook as linked pages that need no network. */
export class Pages {
  readonly indexPath: string;
  private readonly chapters: Chapter[];
  private readonly renderProse: (text: string) => string;
  private readonly renderComputed: (text: string) => string;

  /** Links lead to the notebooks about to be run, given as `chosen`, and to pages left by earlier runs. */
  constructor(
    notebookFolder: string,
    private readonly folder: string,
    chosen: string[],
  ) {
    this.indexPath = join(folder, "index.html");
    this.chapters = findNotebooks(notebookFolder)
      .filter((path) => chosen.includes(path) || existsSync(join(folder, `${nameOf(path)}.html`)))
      .map((path) => chapterOf(readNotebook(path)));
    const toNotebooks = relative(folder, notebookFolder).replaceAll(sep, "/") || ".";
    this.renderProse = markdownRenderer(toNotebooks, { html: true });
    this.renderComputed = markdownRenderer(toNotebooks, { html: false });
    this.copyAssets();
    this.writeIndex();
  }

  write(notebook: Notebook): void {
    const { page, title } = chapterOf(notebook);
    const position = this.chapters.findIndex((chapter) => chapter.page === page);
    const link = (chapter: Chapter | undefined, rel: string): string =>
      chapter ? `<a rel="${rel}" href="${encodeURI(chapter.page)}">${escapeHtml(chapter.title)}</a>` : "";
    const cells = notebook.cells.map((cell, at) => {
      const html = this.cellHtml(cell);
      if (!/class="[^"]*katex-error/.test(html)) return html;
      const problem = /ParseError[^"<]*/.exec(html)?.[0] ?? "check its LaTeX";
      throw new InputError(`a formula cannot be typeset: ${problem}`, {
        file: notebook.path,
        field: `cell ${at + 1}`,
      });
    });
    const body = `<header><a href="index.html">${WORKBOOK}</a></header>
<main>
${cells.join("\n")}
</main>
<nav>${link(this.chapters[position - 1], "prev")}${link(this.chapters[position + 1], "next")}</nav>`;
    writeFileSync(join(this.folder, page), pageHtml(title, body));
  }

  private writeIndex(): void {
    const entries = this.chapters.map(
      ({ page, title, opening }) =>
        `<li><h2><a href="${encodeURI(page)}">${escapeHtml(title)}</a></h2>${this.renderProse(opening)}</li>`,
    );
    const body = `<main class="prose">
<h1>${WORKBOOK}</h1>
<p>A course in planning a mining complex under geological uncertainty. Every figure on these pages was computed on
this machine. To change the code and answer the exercises, open the notebooks with <code>npm run lab</code>.</p>
<ul class="chapters">${entries.join("\n")}</ul>
</main>`;
    writeFileSync(this.indexPath, pageHtml(WORKBOOK, body));
  }

  private cellHtml(cell: Cell): string {
    const source = textOf(cell.source);
    if (cell.cell_type === "markdown") return `<section class="prose">${this.renderProse(source)}</section>`;
    if (cell.cell_type !== "code" || !source.trim()) return "";
    const outputs = (cell.outputs ?? []).map(
      (output) => `<div class="output">${this.outputHtml(output)}</div>`,
    );
    const code = `<pre class="code"><code>${highlight(source, "typescript")}</code></pre>`;
    return `<section class="cell">${code}${outputs.join("\n")}</section>`;
  }

  private outputHtml(output: Output): string {
    const { data = {} } = output;
    if (data["text/html"]) return textOf(data["text/html"]);
    if (data["text/markdown"])
      return `<div class="prose">${this.renderComputed(textOf(data["text/markdown"]))}</div>`;
    if (data[SVG_MIME]) return imageHtml(textOf(data[SVG_MIME]), plainText(output));
    if (data["image/png"]) return `<img alt="" src="data:image/png;base64,${textOf(data["image/png"])}">`;
    return `<pre class="${output.name ?? "stdout"}">${escapeHtml(stripVTControlCharacters(plainText(output)))}</pre>`;
  }

  private copyAssets(): void {
    const assets = join(this.folder, "assets");
    const katexStyles = require.resolve("katex/dist/katex.min.css");
    mkdirSync(assets, { recursive: true });
    copyFileSync(plotlyPath(), join(assets, "plotly.min.js"));
    copyFileSync(katexStyles, join(assets, "katex.min.css"));
    copyFileSync(join(ROOT, "workbook", "src", "workbook.css"), join(assets, "workbook.css"));
    // Browsers take the first font format that they know, and all of today's know WOFF2.
    const filter = (path: string): boolean => !/\.(ttf|woff)$/.test(path);
    cpSync(join(dirname(katexStyles), "fonts"), join(assets, "fonts"), { recursive: true, filter });
  }
}
