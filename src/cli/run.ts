/** What every searching command does around its search, so that no work is lost however it ends. */
import { mkdtemp } from "node:fs/promises";
import { tmpdir } from "node:os";
import { basename, join } from "node:path";
import type { Case } from "../case/case";
import { InputError } from "../core/errors";
import type { JobOptions } from "../engine/search/options";
import { SURFACE_FOLDER } from "../io/surfaces";
import { blockModelFiles, prepareResults, writeResults } from "../report/write-results";
import type { SearchFlags } from "./flags";
import { listenForInterrupts } from "./interrupt";
import { print } from "./print";
import { ProgressLine } from "./progress";
import { RunCheckpoint } from "./run-checkpoint";

/** What a command reads, and the names that it may write. */
export interface Files {
  source: Case;
  inputs: string[];
  outputs: RegExp;
}

type Result = Parameters<typeof writeResults>[0];

interface Search<Found> extends Files {
  search(control: Pick<JobOptions, "signal" | "onProgress" | "checkpoint">): Promise<Found>;
  /** False for a search that is one task, and so has nothing to resume. */
  resumable?: boolean;
  json(result: Found): object;
  text(result: Found): string;
}

export async function prepareOut({ source, inputs, outputs }: Files, out: string): Promise<string[]> {
  return prepareResults(out, outputs, [...inputs, ...(await blockModelFiles(source))]);
}

export function wrote(files: string[], folder: string): string {
  const names = files.map((file) => (file.endsWith(".dxf") ? `${SURFACE_FOLDER}/` : basename(file)));
  return `Wrote ${[...new Set(names)].join(", ")} in ${folder}`;
}

/** A new folder, for a result that has nowhere else to go. */
const spareFolder = (): Promise<string> =>
  mkdtemp("orebranch-saved-").catch(() => mkdtemp(join(tmpdir(), "orebranch-saved-")));

const howToResume = (folder: string): string =>
  `To carry on, run the same command with: --out "${folder}" --resume`;

/** Writes a result. If its folder fails, the error stands, but the result is rescued to a spare one. */
async function save(result: Result, folder: string, remarks: string[]): Promise<void> {
  try {
    remarks.push(wrote(await writeResults(result, folder), folder));
  } catch (error) {
    if (error instanceof InputError) {
      const spare = await spareFolder();
      remarks.push(wrote(await writeResults(result, spare), spare));
    }
    throw error;
  }
}

export async function runSearch<Found extends Result>(
  flags: SearchFlags,
  { search, resumable = true, json, text, ...files }: Search<Found>,
): Promise<void> {
  const { out, resume = false } = flags;
  if (resume && !out) throw new InputError("--resume needs --out, naming the folder of the run to carry on.");
  const earlier = out ? await prepareOut(files, out) : [];
  const { say, update: onProgress, clear } = new ProgressLine();
  for (const warning of files.source.warnings) say(`Warning: ${warning}`);
  const checkpoint = new RunCheckpoint(out, resume, say);
  const signal = listenForInterrupts(say);
  const result = await search({ signal, onProgress, ...(resumable && { checkpoint }) })
    .finally(clear)
    .catch(async (error) => {
      // The queue may have failed rather than the job, so save the finished tasks for --resume.
      if (flags.queue !== undefined && !checkpoint.isEmpty) {
        const home = out ?? (await spareFolder());
        await checkpoint.saveIn(home);
        say(`The finished tasks are saved. ${howToResume(home)}`);
      }
      throw error;
    });
  if (resume)
    say(
      checkpoint.recalled > 0
        ? `Resumed: ${checkpoint.recalled} tasks came from the checkpoint.`
        : `${out} held no checkpoint of this case and these settings, so the run started from the beginning.`,
    );
  // The files are written before anything is printed, but their names are printed last, so that they stay on screen.
  const remarks: string[] = [];
  try {
    if (signal.aborted) {
      const home = out ?? (await spareFolder());
      // A run that was started by mistake and stopped must not overwrite the results of an earlier one.
      const folder = earlier.length > 0 ? join(home, "interrupted") : home;
      await save(result, folder, remarks);
      remarks.push(`Interrupted: the best plan so far is saved in ${folder}`);
      await checkpoint.saveIn(home);
      if (resumable) remarks.push(howToResume(home));
    } else if (out) {
      await save(result, out, remarks);
      if (resumable) await checkpoint.remove();
    }
  } finally {
    print(
      flags,
      () => json(result),
      () => text(result),
    );
    for (const remark of remarks) say(remark);
  }
}
