// The commands behind `npm start` and the other notebook scripts.
import { join, resolve } from "node:path";
import { pathToFileURL } from "node:url";
import { Command } from "commander";
import { InputError } from "../../dist/core/errors";
import { findNotebooks, type Notebook, ROOT, readNotebook } from "./document";
import { requireTrueProse, withFacts, withoutFacts } from "./facts";
import { KERNELSPEC, openJupyter, registerKernel, unregisterKernel } from "./jupyter";
import { Pages } from "./pages";
import { saveOutputs } from "./refresh";
import { runEach } from "./run-each";
import {
  hasExercises,
  requireMistakesRefused,
  requireRightAnswers,
  withAnswers,
  withMistakes,
} from "./solutions";
import { withSuggestions } from "./suggestions";

interface Options {
  notebooks: string;
  out: string;
}

function report(error: unknown): void {
  console.error(error instanceof InputError ? `\n${error.message}` : error);
  process.exitCode = 1;
}

async function start(choices: string[], options: Options): Promise<void> {
  const paths = findNotebooks(options.notebooks, choices);
  const pages = new Pages(options.notebooks, options.out, paths);
  await pages.writeLabs();
  const write = (notebook: Notebook): string => {
    pages.write(notebook);
    return "done";
  };
  await runEach(paths.map(readNotebook), write, { printSummaries: true });
  console.log(`Open the workbook: ${pathToFileURL(pages.indexPath)}`);
}

async function refresh(choices: string[], options: Options): Promise<void> {
  const notebooks = findNotebooks(options.notebooks, choices).map(readNotebook).map(withFacts);
  const executed: Notebook[] = [];
  await runEach(notebooks, (notebook) => {
    executed.push(notebook);
    return `saved, ${Math.ceil(saveOutputs(withoutFacts(notebook)) / 1000)} kB`;
  });
  // Only after all are saved, since the prose is corrected from the new outputs.
  for (const notebook of executed) {
    try {
      requireTrueProse(notebook);
    } catch (error) {
      report(error);
    }
  }
}

async function solutions(choices: string[], options: Options): Promise<void> {
  const notebooks = findNotebooks(options.notebooks, choices).map(readNotebook);
  await runEach(
    notebooks.map(withAnswers).filter(hasExercises).map(withMistakes).map(withFacts),
    (notebook) => {
      requireRightAnswers(notebook);
      requireMistakesRefused(notebook);
      requireTrueProse(notebook);
      return "all answers right";
    },
  );
}

async function suggestions(choices: string[], options: Options & { first?: boolean }): Promise<void> {
  const notebooks = findNotebooks(options.notebooks, choices).map(readNotebook).map(withAnswers);
  const edited = notebooks.flatMap((notebook) =>
    withSuggestions(notebook).slice(0, options.first ? 1 : undefined),
  );
  await runEach(edited, (notebook) => {
    requireRightAnswers(notebook);
    return "runs with other values";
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
command("suggestions", "run the notebooks with the other values that they suggest")
  .argument(...CHOICES)
  .option("--first", "take only the first suggestion for each value")
  .action(suggestions);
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

program.parseAsync().catch(report);
