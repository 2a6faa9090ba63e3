import { join, sep } from "node:path";
import writeFileAtomic from "write-file-atomic";
import { InputError } from "../../dist/core/errors";
import { imageHtml, PLOTLY_MIME, SVG_MIME } from "../../dist/notebook/figure";
import { type Cell, hasTag, type Notebook, type Output, plainText, ROOT, textOf } from "./document";
import { KERNELSPEC } from "./jupyter";

export const MOST_BYTES = 1_500_000;

const METADATA = {
  kernelspec: KERNELSPEC,
  language_info: {
    codemirror_mode: { mode: "typescript", name: "javascript", typescript: true },
    file_extension: ".ts",
    mimetype: "text/typescript",
    name: "typescript",
  },
};

/** One list item per line, as Jupyter saves text, so that a diff shows the lines that changed. */
function toLines(text: unknown): string[] {
  return textOf(text).match(/[^\n]*\n|[^\n]+/g) ?? [];
}

function committedOutput(output: Output): Output {
  const portable = (text: unknown): string[] =>
    toLines(
      textOf(text)
        .replaceAll(ROOT + sep, "")
        .replaceAll(ROOT, "."),
    );
  if (!output.data) return { ...output, text: portable(output.text) };
  const { [PLOTLY_MIME]: figure, ...data } = output.data;
  if (figure) data["text/html"] = imageHtml(textOf(data[SVG_MIME]), plainText(output));
  if (output.metadata?.orebranch?.lab) delete data["text/html"];
  for (const type of Object.keys(data)) if (type.startsWith("text/")) data[type] = portable(data[type]);
  return { ...output, data, metadata: {} };
}

function committedCell(cell: Cell, position: number): Cell {
  const { tags } = cell.metadata;
  const shared = {
    ...cell,
    id: cell.id ?? `cell-${position + 1}`,
    metadata: tags?.length ? { tags } : {},
    source: toLines(cell.source),
  };
  if (cell.cell_type !== "code") return shared;
  return { ...shared, outputs: hasTag(cell, "volatile") ? [] : (cell.outputs ?? []).map(committedOutput) };
}

/** Jupyter sorts keys when it saves, so doing the same keeps its diffs small. */
function sortKeys(_: string, value: unknown): unknown {
  if (!value || typeof value !== "object" || Array.isArray(value)) return value;
  return Object.fromEntries(Object.entries(value).sort(([first], [second]) => (first < second ? -1 : 1)));
}

/** A notebook's file as it is committed: static images, and nothing that differs between two runs. */
export function committedText(notebook: Notebook): string {
  const file = {
    cells: notebook.cells.map(committedCell),
    metadata: METADATA,
    nbformat: 4,
    nbformat_minor: 5,
  };
  return `${JSON.stringify(file, sortKeys, 1)}\n`;
}

/** Overwrites a notebook with its committed form, unless that is too large. Returns the size in bytes. */
export function saveOutputs(notebook: Notebook): number {
  const text = committedText(notebook);
  const bytes = Buffer.byteLength(text);
  if (bytes >= MOST_BYTES) {
    const largest = notebook.cells
      .map((cell, position) => ({ position, size: JSON.stringify(committedCell(cell, position)).length }))
      .sort((first, second) => second.size - first.size)
      .slice(0, 3)
      .map(({ position, size }) => `cell ${position + 1} (${Math.round(size / 1000)} kB)`);
    const sizes = `${Math.round(bytes / 1000)} kB, and the limit is ${MOST_BYTES / 1000} kB`;
    throw new InputError(`not saved: it would take ${sizes}. Show less in ${largest.join(", ")}.`, {
      file: notebook.path,
    });
  }
  writeFileAtomic.sync(notebook.path, text);
  const cover = notebook.cells.find((cell) => hasTag(cell, "cover"))?.outputs?.[0]?.data?.[SVG_MIME];
  if (cover) writeFileAtomic.sync(join(ROOT, "docs", "cover.svg"), textOf(cover));
  return bytes;
}
