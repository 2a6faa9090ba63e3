#!/usr/bin/env node
// Each command imports its heavy modules only when it runs, so that the others start fast.
import { Command, CommanderError } from "commander";
import { InputError } from "../core/errors";
import { VERSION } from "../io/version";
import { withoutPasswords } from "../queue/address";
import { printable } from "../report/text";
import { addInspectCommand } from "./inspect";
import { addMinelibCommand } from "./minelib";
import { addPitCommand } from "./pit";
import { addPlanningCommands } from "./planning";
import { addWorkerCommand } from "./worker";

const [FAILED, BAD_INPUT] = [1, 2];

function createProgram(): Command {
  const program = new Command("orebranch")
    .description("Plan a mining complex under geological uncertainty.")
    .version(VERSION)
    .configureOutput({ outputError: (text, write) => write(withoutPasswords(text)) })
    .exitOverride();
  addPlanningCommands(program);
  addWorkerCommand(program);
  addInspectCommand(program);
  addPitCommand(program);
  addMinelibCommand(program);
  return program.addHelpText("after", '\nRun "orebranch help COMMAND" for its options and examples.');
}

/** Says what went wrong, and gives the exit code. Only a fault of this program deserves a stack trace. */
function explain(error: unknown): number {
  // Commander has already printed the error, or the help.
  if (error instanceof CommanderError) return error.exitCode === 0 ? 0 : BAD_INPUT;
  const isMistake = error instanceof InputError;
  const text = isMistake ? error.message : ((error as Error).stack ?? String(error));
  process.stderr.write(`error: ${printable(withoutPasswords(text))}\n`);
  return isMistake ? BAD_INPUT : FAILED;
}

// A reader that has seen enough, such as `head`, must not stop a run that still has files to write.
for (const stream of [process.stdout, process.stderr])
  stream.on("error", (error: NodeJS.ErrnoException) => {
    if (error.code !== "EPIPE" && error.code !== "EIO") throw error;
  });

createProgram()
  .parseAsync()
  .catch((error) => {
    process.exitCode = explain(error);
  });
