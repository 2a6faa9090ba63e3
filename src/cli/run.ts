/** What every searching command does around its search, so that no work is lost however it ends. */
import { mkdtemp } from "node:fs/promises";
import { tmpdir } from "node:os";
import { basename, join } from "node:path";
import type { Case } from "../complex/case";
import type { JobOptions } from "../dynamic/options";
import { InputError } from "../errors";
import { blockModelFiles, writeResults } from "../io/results";
import { prepareFolder } from "../io/write";
import type { OutputFlags, SearchFlags } from "./flags";
import { listenForInterrupts } from "./interrupt";
import { ProgressLine } from "./progress";
import { RunCheckpoint } from "./run-checkpoint";

/** What a command reads, and the names that it may write. */
export interface Files {
  source: Case;
  inputs: string[];
  outputs: RegExp;
}

interface Search<Result> extends Files {
  search(control: Pick<JobOptions, "signal" | "onProgress" | "checkpoint">): Promise<Result>;
  /** False for a search that is one task, and so has nothing to resume. */
  resumable?: boolean;
  json(result: Result): object;
  text(result: Result): string;
}

export async function prepareOut({ source, inputs, outputs }: Files, out: string): Promise<void> {
  await prepareFolder(out, outputs, [...inputs, ...(await blockModelFiles(source))]);
}

export function print({ json }: OutputFlags, data: () => object, text: () => string): void {
  process.stdout.write(`${json ? JSON.stringify(data(), null, 2) : text()}\n`);
}

export const wrote = (files: string[], folder: string): string =>
  `Wrote ${files.map((file) => basename(file)).join(", ")} in ${folder}`;

/** A new folder, for a result that has nowhere else to go. */
const spareFolder = (): Promise<string> =>
  mkdtemp("orebranch-saved-").catch(() => mkdtemp(join(tmpdir(), "orebranch-saved-")));

export async function runSearch<Result extends Parameters<typeof writeResults>[0]>(
  flags: SearchFlags,
  { search, resumable = true, json, text, ...files }: Search<Result>,
): Promise<void> {
  const { out, resume = false } = flags;
  if (resume && !out) throw new InputError("--resume needs --out, naming the folder of the run to carry on.");
  if (out) await prepareOut(files, out);
  const progress = new ProgressLine();
  const { say } = progress;
  for (const warning of files.source.warnings) say(`Warning: ${warning}`);
  const checkpoint = new RunCheckpoint(out, resume, say);
  const signal = listenForInterrupts(say);
  const result = await search({
    signal,
    onProgress: progress.update,
    ...(resumable && { checkpoint }),
  }).finally(() => progress.clear());
  const interrupted = signal.aborted;
  if (resume)
    say(
      checkpoint.recalled > 0
        ? `Resumed: ${checkpoint.recalled} tasks came from the checkpoint.`
        : `${out} held no checkpoint of this case and these settings, so the run started from the beginning.`,
    );
  const remarks: string[] = [];
  try {
    const folder = out ?? (interrupted ? await spareFolder() : undefined);
    if (folder === undefined) return;
    const written = await writeResults(result, folder).catch(async (error) => {
      const spare = await spareFolder();
      await writeResults(result, spare).then(
        (rescued) => remarks.push(`${wrote(rescued, spare)}, since ${folder} failed.`),
        () => {},
      );
      throw error;
    });
    remarks.push(wrote(written, folder));
    if (interrupted) {
      await checkpoint.saveIn(folder);
      remarks.push(`Interrupted: the best plan so far is saved in ${folder}`);
      if (resumable) remarks.push(`To carry on, run the same command with: --out "${folder}" --resume`);
    } else if (resumable) await checkpoint.remove();
  } finally {
    print(
      flags,
      () => json(result),
      () => text(result),
    );
    for (const remark of remarks) say(remark);
  }
}
