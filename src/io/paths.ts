import { existsSync, readdirSync } from "node:fs";
import { basename, dirname, join, resolve, sep } from "node:path";
import { InputError } from "../core/errors";

/** The full path of a file that a case names. A case typed on Windows has backslashes, and any letter case. */
export function locate(folder: string, name: string): string {
  const asTyped = resolve(folder, name);
  if (sep === "\\" || existsSync(asTyped)) return asTyped;
  if (/^([a-z]:[\\/]|\\\\)/i.test(name))
    throw new InputError(`"${name}" is on a Windows drive. Give the path from the case file's folder.`);
  return inAnyCase(resolve(folder, name.replaceAll("\\", "/")));
}

function inAnyCase(path: string): string {
  if (existsSync(path) || dirname(path) === path) return path;
  const [folder, name] = [inAnyCase(dirname(path)), basename(path)];
  try {
    const alike = readdirSync(folder).filter((entry) => entry.toLowerCase() === name.toLowerCase());
    return join(folder, alike.length === 1 ? alike[0] : name);
  } catch {
    // Whoever opens the file will say what is wrong.
    return join(folder, name);
  }
}
