import { existsSync, readdirSync, readFileSync } from "node:fs";
import { basename, join } from "node:path";
import { InputError } from "../../dist/core/errors";
import type { Bundle, Marks } from "../../dist/notebook/display";

export interface Output {
  output_type: string;
  /** For a stream: `stdout` or `stderr`. */
  name?: string;
  text?: string | string[];
  data?: Bundle;
  /** For an error: the lines that are shown. */
  traceback?: string[];
  metadata?: { orebranch?: Marks };
}

export interface Cell {
  cell_type: string;
  id?: string;
  metadata: { tags?: string[] };
  source: string | string[];
  outputs?: Output[];
  execution_count?: number | null;
}

/** The cells of an .ipynb file, and where they came from. */
export interface Notebook {
  path: string;
  cells: Cell[];
}

export const ROOT = join(__dirname, "..", "..");

/** The format allows any text to be stored whole or as a list of lines. */
export function textOf(text: unknown): string {
  return Array.isArray(text) ? text.join("") : String(text ?? "");
}

export function nameOf(path: string): string {
  return basename(path, ".ipynb");
}

export function hasTag(cell: Cell, tag: string): boolean {
  return cell.metadata.tags?.includes(tag) ?? false;
}

export function plainText(output: Output): string {
  return textOf(output.text ?? output.traceback?.join("\n") ?? output.data?.["text/plain"]);
}

export const isError = ({ output_type, name }: Output): boolean =>
  output_type === "error" || name === "stderr";

export function readNotebook(path: string): Notebook {
  try {
    const { cells } = JSON.parse(readFileSync(path, "utf8"));
    return { path, cells: cells.map((cell: Cell) => ({ ...cell, metadata: cell.metadata ?? {} })) };
  } catch (error) {
    const cure = "Look for an unfinished merge, or restore it with git.";
    throw new InputError(`cannot be read as a notebook (${(error as Error).message}). ${cure}`, {
      file: path,
    });
  }
}

/** The paths of a folder's NN-name.ipynb files, in order. `choices` picks some, by number or part of the name. */
export function findNotebooks(folder: string, choices: string[] = []): string[] {
  const files = existsSync(folder) ? readdirSync(folder) : [];
  const names = files
    .filter((file) => /^\d\d-.+\.ipynb$/.test(file))
    .map(nameOf)
    .sort();
  const matches = (name: string, choice: string): boolean =>
    /^\d+$/.test(choice) ? Number.parseInt(name, 10) === Number(choice) : name.includes(nameOf(choice));
  const unknown = choices.find((choice) => !names.some((name) => matches(name, choice)));
  if (unknown !== undefined) {
    throw new InputError(`No notebook matches "${unknown}". Choose from: ${names.join(", ") || "none"}.`);
  }
  return names
    .filter((name) => choices.length === 0 || choices.some((choice) => matches(name, choice)))
    .map((name) => join(folder, `${name}.ipynb`));
}
