// Changes the marked values in JupyterLab, as a student would, and looks at what the notebook then shows.
import assert from "node:assert/strict";
import { readFileSync, writeFileSync } from "node:fs";
import { basename, join } from "node:path";
import { hasTag, isError, plainText, ROOT, readNotebook, textOf } from "../../workbook/dist/document.js";
import { withSuggestions } from "../../workbook/dist/suggestions.js";

const outputsOf = (cells) => cells.flatMap(({ outputs }) => outputs ?? []);
const textIn = (cells) => outputsOf(cells).map(plainText).join("\n");

/** Runs an edited notebook from its first marked cell on. It has run once as it stands. */
async function runEdited(lab, { cells }) {
  await lab.edit(cells);
  await lab.runFrom(cells.findIndex((cell) => hasTag(cell, "try")));
  const done = await lab.cells();
  assert.deepEqual(outputsOf(done).filter(isError).map(plainText), []);
  return done;
}

/** The example's file with only its first realization. */
function oneRealization(scratch) {
  const lines = readFileSync(join(ROOT, "data/hillside.csv"), "utf8").trim().split(/\r?\n/);
  const file = join(scratch, "one.csv");
  writeFileSync(
    file,
    lines.map((line) => line.split(",").slice(0, 6).join().replace("AU_1", "AU")).join("\n"),
  );
  return file;
}

const EDITS = {
  async "02-clustering.ipynb"(lab, notebook) {
    for (const [round, k] of [8, 3].entries()) {
      const cells = await runEdited(lab, withSuggestions(notebook)[round]);
      const chart = outputsOf(cells).find((output) => plainText(output).includes("the centroids that"));
      const clusters = chart.data["application/vnd.plotly.v1+json"].data.filter(({ name }) =>
        /^cluster/.test(name),
      );
      assert.deepEqual(
        [clusters.length, clusters.flatMap(({ x }) => x).length],
        [k, 350],
        "every block is drawn",
      );
    }
  },
  async "05-branching.ipynb"(lab, notebook) {
    const text = textIn(await runEdited(lab, withSuggestions(notebook)[0]));
    assert.match(text, /R = 0\.45.*the plan does not fork.*needs no rule/s);
  },
  async "07-your-own-mine.ipynb"(lab, notebook, scratch) {
    const folderIn = (cells) => /In (\S+):/.exec(textIn(cells))[1];
    const example = folderIn(await lab.cells());
    const own = JSON.stringify(oneRealization(scratch));
    const cells = notebook.cells.map((cell) => ({
      ...cell,
      source: textOf(cell.source).replace('"../data/hillside.csv"', own),
    }));
    const done = await runEdited(lab, { cells });
    assert.match(textIn(done), /^1 realizations?$.*results\.xlsx.*^0 violations/ms);
    assert.notEqual(folderIn(done), example, "another plan has another folder");
  },
};

export async function checkEdits(lab, path, scratch) {
  const edit = EDITS[basename(path)];
  if (!edit) return;
  const notebook = readNotebook(path);
  // Without the cells that hold the text to the values as given.
  await lab.page.evaluate(
    ({ length }) => {
      const { sharedModel } = panel.model;
      sharedModel.deleteCellRange(length, sharedModel.cells.length);
    },
    { length: notebook.cells.length },
  );
  await edit(lab, notebook, scratch);
  console.log(`ok  ${basename(path)} in JupyterLab, with other values`);
}
