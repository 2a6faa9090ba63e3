import { createHash } from "node:crypto";
import { readdirSync, readFileSync } from "node:fs";
import { endianness } from "node:os";
import { dirname, join } from "node:path";

let release: string | undefined;

/** The files of a folder with a given ending, in the same order on every system. */
const filesIn = (folder: string, ending: string): string[] =>
  (readdirSync(folder, { recursive: true }) as string[])
    .filter((name) => name.endsWith(ending))
    .map((name) => name.replaceAll("\\", "/"))
    .sort()
    .map((name) => join(folder, name));

/**
 * The version, with a hash of the code and of HiGHS. Two clones can have the same version but different code,
 * and mixing their results would give a plan that neither could reproduce.
 */
export function thisRelease(): string {
  if (release) return release;
  const hash = createHash("sha256").update(endianness());
  for (const file of filesIn(dirname(__dirname), ".js"))
    hash.update(readFileSync(file, "utf8").replaceAll("\r", ""));
  for (const file of filesIn(dirname(require.resolve("highs")), ".wasm")) hash.update(readFileSync(file));
  release = `${require("../../package.json").version}+${hash.digest("hex").slice(0, 12)}`;
  return release;
}
