import assert from "node:assert/strict";
import { spawnSync } from "node:child_process";
import { readFileSync } from "node:fs";
import { basename, dirname } from "node:path";
import { readNotebook } from "../../workbook/dist/document.js";
import { jupyterEnvironment } from "../../workbook/dist/jupyter.js";
import { committedText, MOST_BYTES } from "../../workbook/dist/refresh.js";
import { requireRightAnswers, withAnswers } from "../../workbook/dist/solutions.js";
import { TOUR } from "./jupyter.mjs";

function nbconvert(path, input, ...options) {
  const args = ["nbconvert", "--stdin", "--stdout", "--to", "notebook", ...options];
  const settings = {
    input,
    cwd: dirname(path),
    env: jupyterEnvironment(),
    encoding: "utf8",
    maxBuffer: 2 ** 28,
    timeout: 900_000,
  };
  const { status, stdout, stderr, error } = spawnSync("jupyter", args, settings);
  assert.equal(status, 0, `nbconvert failed on ${path}\n${error ?? stderr}`);
  // nbconvert only logs a notebook that breaks the schema.
  assert.doesNotMatch(stderr, /invalid|Warning/, `${path} is not a valid notebook\n${stderr}`);
  return JSON.parse(stdout);
}

/** Validates each committed notebook, and executes the tour of the helpers with its answer in. */
export function checkWithNbconvert(paths) {
  for (const path of paths) {
    const committed = readFileSync(path);
    assert(
      committed.length < MOST_BYTES && !committed.includes("Plotly.newPlot"),
      `${path} needs "npm run refresh"`,
    );
    nbconvert(path, committed);
  }
  const { cells } = nbconvert(TOUR, committedText(withAnswers(readNotebook(TOUR))), "--execute");
  requireRightAnswers({ path: TOUR, cells });
  console.log(`ok  nbconvert finds ${paths.length} notebooks valid, and executes ${basename(TOUR)}`);
}
