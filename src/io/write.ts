import { constants } from "node:fs";
import { access, mkdir, readdir, stat, writeFile } from "node:fs/promises";
import { dirname, join } from "node:path";
import writeFileAtomic from "write-file-atomic";
import { InputError } from "../core/errors";

const FAILURES: Record<string, string> = {
  EACCES: "Writing here is not allowed. Check the permissions, or choose another place.",
  EPERM: "Writing here is not allowed. Close any program that holds the file, or choose another place.",
  EBUSY: "Another program holds the file. Close it there.",
  EROFS: "The disk is read-only. Choose another place.",
  ENOSPC: "The disk is full. Make room, or choose another place.",
  EEXIST: "A file stands where a folder is needed. Choose another name.",
  ENOTDIR: "A file stands where a folder is needed. Choose another name.",
  EISDIR: "A folder stands where a file is to be written. Move it, or choose another name.",
};

/** Turns a failed system call into advice for the user. Any other error is a bug, and is thrown as it is. */
async function explaining(file: string, work: () => Promise<unknown>): Promise<void> {
  try {
    await work();
  } catch (error) {
    const { syscall, code = "", message } = error as NodeJS.ErrnoException;
    if (!syscall) throw error;
    throw new InputError(FAILURES[code] ?? `This cannot be written (${message}).`, { file });
  }
}

/** Writes a file, and makes its folder. Whatever happens, the file is either as it was or whole. */
export function writeAtomically(file: string, content: string | Buffer | Iterable<string>): Promise<void> {
  return explaining(file, async () => {
    await mkdir(dirname(file), { recursive: true });
    // The content is written here, as write-file-atomic takes no iterable and would miss a write cut short by a
    // full disk.
    await writeFileAtomic(file, "", { tmpfileCreated: (temporary) => writeFile(temporary, content) });
  });
}

/** The same for every name of a file, links included. Undefined if there is no such file. */
const identityOf = (file: string): Promise<string | undefined> =>
  stat(file, { bigint: true }).then(
    ({ dev, ino }) => `${dev}/${ino}`,
    () => undefined,
  );

/**
 * Makes a folder, and checks that files with these names can be written there without replacing an input.
 * Returns the files that they would replace.
 */
export async function prepareFolder(folder: string, names: RegExp, inputs: string[]): Promise<string[]> {
  let entries: string[] = [];
  await explaining(folder, async () => {
    await mkdir(folder, { recursive: true });
    await access(folder, constants.W_OK | constants.X_OK);
    entries = await readdir(folder);
  });
  const kept = await Promise.all(inputs.map(identityOf));
  const earlier = entries.filter((name) => names.test(name)).map((name) => join(folder, name));
  for (const file of earlier) {
    const identity = await identityOf(file);
    if (!identity) continue;
    if (kept.includes(identity))
      throw new InputError("This is an input, and a result would replace it. Choose another folder.", {
        file,
      });
    if ((await stat(file)).isDirectory()) throw new InputError(FAILURES.EISDIR, { file });
    await explaining(file, () => access(file, constants.W_OK));
  }
  return earlier;
}
