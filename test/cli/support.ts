import { spawn } from "node:child_process";
import { fileURLToPath } from "node:url";
import { onTestFinished } from "vitest";
import { readJson, sample } from "../files/support";

const MAIN = fileURLToPath(new URL("../../dist/cli/main.js", import.meta.url));

export const QUICK = ["--effort", "quick", "--threads", "1"];

/** The sample case with fewer realizations, which solves sooner. */
export const smallCase = () => ({
  ...readJson(sample("case.json")),
  realizations: { training: 4, heldOut: 2 },
  branching: { threshold: 0.3, window: 1, minScenarios: 2 },
});

/** Starts the command. `output` grows as it runs, and `ended` gives it with the exit code. */
export function start(args, { node = [], cwd = undefined } = {}) {
  const child = spawn(process.execPath, [...node, MAIN, ...args], { cwd });
  onTestFinished(() => void child.kill("SIGKILL"));
  const output = { stdout: "", stderr: "" };
  for (const name of ["stdout", "stderr"])
    child[name].setEncoding("utf8").on("data", (text) => {
      output[name] += text;
    });
  const ended = new Promise((resolve) => child.on("close", (code) => resolve({ code, ...output })));
  return { child, output, ended };
}

export const orebranch = (...args) => start(args).ended;
