import { basename, dirname } from "node:path";
import { InputError } from "../core/errors";
import { prepareFolder } from "../io/write";

/** Checks, before any work is done, that a result can be written to this file without replacing an input. */
export async function prepareFile(file: string, inputs: string[]): Promise<void> {
  if (!file.trim() || file.startsWith("--") || /[\\/]$/.test(file))
    throw new InputError(`"${file}" is no name for a file to write. Give one such as result.csv.`);
  const name = basename(file).replace(/[^\w]/g, "\\$&");
  await prepareFolder(dirname(file), new RegExp(`^${name}$`, "i"), inputs);
}
