// The commands behind `npm start` and the other notebook scripts.
import { join, resolve } from "node:path";
import { pathToFileURL } from "node:url";
import { Command } from "commander";
import { InputError } from "../../errors";
import { findNotebooks, hasTag, type Notebook, nameOf, plainText, ROOT, readNotebook } from "./document";
import { execute } from "./execute";
import { KERNELSPEC, openJupyter, registerKernel, unregisterKernel } from "./jupyter";
import { Pages } from "./pages";
import { saveOutputs } from "./refresh";
import { hasExercises, requireRightAnswers, withAnswers } from "./solutions";
import { StatusLine } from "./status";

interface Options {
  notebooks: string;
  out: string;
}

/** Runs notebooks one after another. `finish` takes each result, and returns a word on what became of it. */
async function runEach(notebooks: Notebook[], finish: (executed: Notebook) => string): Promise<void> {
  if (notebooks.length === 0) console.error("There are no notebooks to run.");
  for (const [position, notebook] of notebooks.entries()) {
    const status = new StatusLine(`[${position + 1}/${notebooks.length}] ${nameOf(notebook.path)}`);
    let outcome = "FAILED";
    try {
      outcome = finish(await execute(notebook, status.update));
    } finally {
      status.finish(outcome);
    }
  }
}

async function start(choices: string[], options: Options): Promise<void> {
  const paths = findNotebooks(options.notebooks, choices);
  const pages = new Pages(options.notebooks, options.out, paths);
  const summary: string[] = [];
  await runEach(paths.map(readNotebook), (notebook) => {
    pages.write(notebook);
    const outputs = notebook.cells.flatMap((cell) => (hasTag(cell, "summary") && cell.outputs) || []);
    summary.push(...outputs.map((output) => plainText(output).trimEnd()));
    return "done";
  });
  console.log(`\nOpen the workbook: ${pathToFileURL(pages.indexPath)}`);
  for (const text of summary) console.log(`\n${text}`);
}

async function refresh(choices: string[], options: Options): Promise<void> {
  const notebooks = findNotebooks(options.notebooks, choices).map(readNotebook);
  await runEach(notebooks, (notebook) => `saved, ${Math.ceil(saveOutputs(notebook) / 1000)} kB`);
}

async function solutions(choices: string[], options: Options): Promise<void> {
  const notebooks = findNotebooks(options.notebooks, choices).map(readNotebook);
  await runEach(notebooks.map(withAnswers).filter(hasExercises), (notebook) => {
    requireRightAnswers(notebook);
    return "all answers right";
  });
}

const program = new Command("workbook");
const toPath = (path: string): string => resolve(path);

function command(name: string, description: string): Command {
  return program
    .command(name)
    .description(description)
    .option("--notebooks <folder>", "where the notebooks are", toPath, join(ROOT, "notebooks"));
}

const CHOICES = ["[notebook...]", "a number or part of a name (default: all)"] as const;

command("start", "run the notebooks and write them as offline pages")
  .argument(...CHOICES)
  .option("--out <folder>", "where the pages go", toPath, join(ROOT, "out"))
  .action(start);
command("refresh", "run the notebooks and save their outputs in them")
  .argument(...CHOICES)
  .action(refresh);
command("solutions", "run the notebooks with their worked solutions")
  .argument(...CHOICES)
  .action(solutions);
command("lab", "open the notebooks in Jupyter")
  .argument("[jupyter-option...]", "passed on to Jupyter")
  .allowUnknownOption()
  .action(async (jupyterArguments: string[], options: Options) => {
    process.exitCode = await openJupyter(options.notebooks, jupyterArguments);
  });
program
  .command("kernel")
  .description("register the kernel for this user, so that VS Code finds it")
  .option("--remove", "undo the registration")
  .action(({ remove }: { remove?: boolean }) => {
    if (remove) console.log(`Removed ${unregisterKernel()}`);
    else console.log(`Registered "${KERNELSPEC.display_name}" in ${registerKernel()}`);
  });

program.parseAsync().catch((error: unknown) => {
  console.error(error instanceof InputError ? `\n${error.message}` : error);
  process.exitCode = 1;
});
