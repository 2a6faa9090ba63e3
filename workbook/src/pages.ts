import { copyFileSync, cpSync, existsSync, mkdirSync, readFileSync, statSync, writeFileSync } from "node:fs";
import { basename, dirname, extname, isAbsolute, join, relative, resolve, sep } from "node:path";
import { stripVTControlCharacters } from "node:util";
import { escapeHtml, plotlyPath } from "../../dist/charts/html";
import { InputError } from "../../dist/core/errors";
import { imageHtml, SVG_MIME } from "../../dist/notebook/figure";
import {
  type Cell,
  findNotebooks,
  hasTag,
  type Notebook,
  nameOf,
  type Output,
  plainText,
  ROOT,
  readNotebook,
  textOf,
} from "./document";
import { LABS, labPage } from "./labs";
import { highlight, MANUAL, NOTEBOOK, renderMarkdown, type Style } from "./markdown";

interface Chapter {
  page: string;
  title: string;
  /** The first paragraph, as Markdown. */
  opening: string;
}

const WORKBOOK = "The orebranch workbook";
const HEADER = `<header><a href="index.html">${WORKBOOK}</a></header>`;
/** A linked file of these kinds gets a page that shows its code. */
const LANGUAGES: Record<string, string> = {
  ".ts": "typescript",
  ".mjs": "javascript",
  ".json": "json",
  "": "text",
};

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

/** The workbook as a site that needs no network, and nothing outside its folder. */
export class Pages {
  readonly indexPath: string;
  private readonly chapters: Chapter[];
  /** The project's files that have been taken into the site, because something links to them. */
  private readonly linked = new Set<string>();

  /** Links lead to the notebooks about to be run, given as `chosen`, and to pages left by earlier runs. */
  constructor(
    private readonly notebookFolder: string,
    private readonly folder: string,
    chosen: string[],
  ) {
    this.indexPath = join(folder, "index.html");
    this.chapters = findNotebooks(notebookFolder)
      .filter((path) => chosen.includes(path) || existsSync(join(folder, `${nameOf(path)}.html`)))
      .map((path) => chapterOf(readNotebook(path)));
    this.copyAssets();
    this.writeIndex();
  }

  async writeLabs(): Promise<void> {
    for (const name of Object.keys(LABS))
      writeFileSync(join(this.folder, `lab-${name}.html`), await labPage(name, HEADER));
  }

  write(notebook: Notebook): void {
    const { page, title } = chapterOf(notebook);
    const position = this.chapters.findIndex((chapter) => chapter.page === page);
    const link = (chapter: Chapter | undefined, rel: string): string =>
      chapter ? `<a rel="${rel}" href="${encodeURI(chapter.page)}">${escapeHtml(chapter.title)}</a>` : "";
    const cells = notebook.cells.map((cell, at) => {
      const html = this.cellHtml(cell, this.notebookFolder);
      if (!/class="[^"]*katex-error/.test(html)) return html;
      const problem = /ParseError[^"<]*/.exec(html)?.[0] ?? "check its LaTeX";
      throw new InputError(`a formula cannot be typeset: ${problem}`, {
        file: notebook.path,
        field: `cell ${at + 1}`,
      });
    });
    const body = `${HEADER}
<main>
${cells.join("\n")}
</main>
<nav>${link(this.chapters[position - 1], "prev")}${link(this.chapters[position + 1], "next")}</nav>`;
    writeFileSync(join(this.folder, page), pageHtml(title, body));
  }

  private writeIndex(): void {
    const entries = this.chapters.map(
      ({ page, title, opening }) =>
        `<li><h3><a href="${encodeURI(page)}">${escapeHtml(title)}</a></h3>${this.render(opening, NOTEBOOK, this.notebookFolder)}</li>`,
    );
    const labs = Object.entries(LABS).map(
      ([name, title]) => `<li><a href="lab-${name}.html">${escapeHtml(title)}</a></li>`,
    );
    const body = `<main class="prose">
<h1>${WORKBOOK}</h1>
<p>A course in planning a mining complex under geological uncertainty. Every figure in the notebooks was computed when these pages
were made. To change the code and answer the exercises, open the notebooks with <code>npm run lab</code>.
<a href="${this.pageOf(join(ROOT, "README.md"))}">The manual</a> is here too.</p>
<h2>Labs</h2>
<p>Each runs the library in your browser, and answers its sliders.</p>
<ul class="labs">${labs.join("\n")}</ul>
<h2>Notebooks</h2>
<ul class="chapters">${entries.join("\n")}</ul>
</main>`;
    writeFileSync(this.indexPath, pageHtml(WORKBOOK, body));
  }

  /** Links start from the folder `from`. */
  private render(text: string, style: Style, from: string): string {
    return renderMarkdown(text, style, (path) => this.pageOf(resolve(from, path)) ?? path);
  }

  /** What stands for a file of the project in the site. It is written when it is first asked for. */
  private pageOf(file: string): string | undefined {
    const [path, kind] = [relative(ROOT, file), extname(file)];
    if (kind === ".ipynb" && dirname(file) === resolve(this.notebookFolder)) return `${nameOf(file)}.html`;
    if (path.startsWith("..") || isAbsolute(path) || !existsSync(file) || !statSync(file).isFile())
      return undefined;
    const isText = kind === ".md" || kind === ".ipynb" || kind in LANGUAGES;
    const name = path.replaceAll(sep, "-");
    const page = isText ? `${name.replaceAll(".", "-")}.html` : name;
    if (this.linked.has(file)) return page;
    this.linked.add(file);
    if (isText)
      writeFileSync(
        join(this.folder, page),
        pageHtml(path, `${HEADER}\n<main>${this.fileHtml(file)}</main>`),
      );
    else copyFileSync(file, join(this.folder, page));
    return page;
  }

  private fileHtml(file: string): string {
    const [text, kind] = [readFileSync(file, "utf8"), extname(file)];
    if (kind === ".md") return `<section class="prose">${this.render(text, MANUAL, dirname(file))}</section>`;
    if (kind === ".ipynb")
      return readNotebook(file)
        .cells.map((cell) => this.cellHtml(cell, dirname(file)))
        .join("\n");
    return `<h1>${escapeHtml(basename(file))}</h1><pre class="code"><code>${highlight(text, LANGUAGES[kind])}</code></pre>`;
  }

  private cellHtml(cell: Cell, from: string): string {
    const source = textOf(cell.source);
    if (cell.cell_type === "markdown")
      return `<section class="prose">${this.render(source, NOTEBOOK, from)}</section>`;
    if (cell.cell_type !== "code" || !source.trim()) return "";
    const outputs = (cell.outputs ?? []).map(
      (output) => `<div class="output">${this.outputHtml(output)}</div>`,
    );
    const code = `<pre class="code${hasTag(cell, "try") ? " try" : ""}"><code>${highlight(source, "typescript")}</code></pre>`;
    return `<section class="cell">${code}${outputs.join("\n")}</section>`;
  }

  private outputHtml(output: Output): string {
    const { data = {} } = output;
    if (data["text/html"]) return textOf(data["text/html"]);
    if (data["text/markdown"])
      return `<div class="prose">${renderMarkdown(textOf(data["text/markdown"]), { ...NOTEBOOK, html: false }, String)}</div>`;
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
