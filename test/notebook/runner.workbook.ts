import { existsSync, mkdirSync, readFileSync, writeFileSync } from "node:fs";
import { dirname, join, resolve } from "node:path";
import { describe, expect, it } from "vitest";
import { findNotebooks, readNotebook } from "../../workbook/dist/document";
import { Pages } from "../../workbook/dist/pages";
import { committedText, saveOutputs } from "../../workbook/dist/refresh";
import { requireRightAnswers, withAnswers } from "../../workbook/dist/solutions";
import { codeCell, scratchNotebooks, workbook, writeNotebook } from "./support";

const printing = (text) => ({ ...codeCell(""), outputs: [{ output_type: "stream", name: "stdout", text }] });

describe("start", () => {
  it("writes the chosen notebook's page, and prints its summary", () => {
    const folder = scratchNotebooks();
    const { status, stdout, stderr } = workbook([
      "start",
      "1",
      "--notebooks",
      folder,
      "--out",
      join(folder, "out"),
    ]);
    expect(status, stderr).toBe(0);
    expect(stdout).toMatch(
      /^trunk\n├─ buy\n└─ wait\n\nyear .*2031 {2}2,505,600 .*US\$7\n\nOpen .*index\.html\n$/s,
    );
    const page = readFileSync(join(folder, "out/01-tour.html"), "utf8");
    for (const part of [
      "katex-display",
      "US$5M or US$7M",
      "US$1M (<em>from</em> US$0.5M)",
      "$3M, <em>or</em> $4M",
      "hljs-keyword",
      "Plotly.newPlot",
      "Not answered",
    ]) {
      expect(page).toContain(part);
    }
    expect(page).toContain('"y":[3,8]');
    expect(page).toContain('href="02-charts.html"');
    expect(page).not.toMatch(/TensorFlow|<progress|<b>ramp-up/);
    expect(existsSync(join(folder, "out/02-charts.html"))).toBe(false);
  });

  it.each(['throw new Error("no " + "ore");', 'void Promise.reject(new Error("no " + "ore"));'])(
    "fails at %s",
    (code) => {
      const folder = scratchNotebooks();
      writeNotebook(join(folder, "03-broken.ipynb"), [codeCell("1"), codeCell(code)]);
      const { status, stderr } = workbook([
        "start",
        "broken",
        "--notebooks",
        folder,
        "--out",
        join(folder, "out"),
      ]);
      expect(status).toBe(1);
      expect(stderr).toMatch(/03-broken\.ipynb, cell 2: .*new Error.*Error: no ore/s);
    },
  );

  it("runs a notebook with a summary first, and prints it before any later cell runs", () => {
    const folder = scratchNotebooks();
    const fails = codeCell("throw new Error();");
    writeNotebook(join(folder, "03-early.ipynb"), [fails]);
    writeNotebook(join(folder, "04-result.ipynb"), [codeCell('console.log("NPV");', "summary"), fails]);
    const { status, stdout } = workbook([
      "start",
      "3",
      "4",
      "--notebooks",
      folder,
      "--out",
      join(folder, "out"),
    ]);
    expect([status, stdout]).toEqual([1, "NPV\n\n"]);
  });

  it("lists the notebooks when a name matches none", () => {
    expect(() => findNotebooks("test/notebook/fixtures", ["9"])).toThrow("Choose from: 01-tour, 02-charts.");
  });

  it("refuses a formula that cannot be typeset", () => {
    const folder = scratchNotebooks();
    const cells = [{ cell_type: "markdown", metadata: {}, source: "The rate $\\nosuch{r}$ is fixed." }];
    const pages = new Pages(folder, join(folder, "out"), []);
    expect(() => pages.write({ path: "03-maths.ipynb", cells })).toThrow(/cell 1: a formula.*nosuch/);
  });
});

describe("refresh", () => {
  it("saves static outputs that do not change from run to run", () => {
    const folder = scratchNotebooks();
    const path = join(folder, "01-tour.ipynb");
    const committed = readFileSync(path, "utf8").replaceAll("\r\n", "\n");
    writeNotebook(
      path,
      readNotebook(path).cells.map((cell) => ({ ...cell, outputs: undefined })),
    );
    expect(workbook(["refresh", "tour", "--notebooks", folder]).status).toBe(0);
    const saved = readFileSync(path, "utf8");
    // After upgrading Plotly: npm run refresh -- tour --notebooks test/notebook/fixtures
    expect(saved).toBe(committed);
    expect(saved).toContain('"image/svg+xml": "<svg');
    expect(saved).not.toMatch(/<script|vnd\.plotly|<progress/);
  });

  it("removes the project's path", () => {
    expect(committedText({ cells: [printing(`Wrote ${resolve("plan.json")}`)] })).toContain(
      '"Wrote plan.json"',
    );
  });

  it("leaves a notebook alone if its outputs are too large", () => {
    const path = join(scratchNotebooks(), "01-tour.ipynb");
    const before = readFileSync(path, "utf8");
    const cells = [printing("small"), printing("x".repeat(1_500_000))];
    expect(() => saveOutputs({ path, cells })).toThrow(/limit is 1500 kB\. Show less in cell 2/);
    expect(readFileSync(path, "utf8")).toBe(before);
  });
});

describe("solutions", () => {
  it("passes with right answers, and fails with a wrong one", () => {
    const folder = scratchNotebooks();
    // The exercise needs none of the tour's slow imports.
    const { cells } = readNotebook(join(folder, "01-tour.ipynb"));
    writeNotebook(join(folder, "01-tour.ipynb"), [
      codeCell('import { check } from "orebranch/notebook";'),
      cells[0],
      ...cells.slice(-2),
    ]);
    const right = workbook(["solutions", "--notebooks", folder]);
    expect([right.status, right.stderr]).toEqual([0, expect.stringContaining("01-tour  all answers right")]);
    writeNotebook(join(folder, "solutions/01-tour.ipynb"), [codeCell("const worth = 99;", "exercise-1")]);
    const wrong = workbook(["solutions", "--notebooks", folder]);
    expect([wrong.status, wrong.stderr]).toEqual([1, expect.stringContaining("Divide by one plus the rate")]);
  });

  it("needs an answer for each exercise", () => {
    const notebook = readNotebook("test/notebook/fixtures/01-tour.ipynb");
    notebook.cells.push(codeCell("", "exercise-2"));
    expect(() => withAnswers(notebook)).toThrow("(exercise-1, exercise-2)");
  });

  it("fails if a check accepts a listed mistake", () => {
    const folder = scratchNotebooks();
    writeNotebook(join(folder, "03-lenient.ipynb"), [
      codeCell('import { check } from "orebranch/notebook";'),
      codeCell("const grade: number = undefined;", "exercise-1"),
      codeCell('check(grade, { expected: (answer) => answer > 0, hint: "Think." });'),
    ]);
    writeNotebook(join(folder, "solutions/03-lenient.ipynb"), [
      codeCell("const grade = 1;", "exercise-1"),
      codeCell("const mistakes = { grade: [-1, 100] };", "mistakes"),
    ]);
    const { status, stderr } = workbook(["solutions", "3", "--notebooks", folder]);
    expect([status, stderr]).toEqual([1, expect.stringContaining("(grade 100) says: Correct.")]);
  });

  it("does not let an answer check itself", () => {
    const outputs = [{ metadata: { orebranch: { verdict: "right" } } }];
    const cells = [{ ...codeCell("", "exercise-1"), outputs }];
    expect(() => requireRightAnswers({ path: "01-a.ipynb", cells })).toThrow("exercise-1 is never checked");
  });
});

describe("Jupyter set-up", () => {
  it("says how to get Jupyter when there is none", () => {
    const { status, stderr } = workbook(["lab"], { PATH: scratchNotebooks() });
    expect([status, stderr]).toEqual([1, expect.stringContaining("pip install jupyterlab")]);
  });

  it.skipIf(process.platform === "win32")("serves the whole project, so that links reach the manual", () => {
    const PATH = scratchNotebooks();
    writeFileSync(join(PATH, "jupyter-lab"), '#!/bin/sh\necho "$@"\n', { mode: 0o755 });
    const optionsOf = (...given) => workbook(["lab", ...given], { PATH }).stdout.trim();
    expect(optionsOf("--port=9000")).toBe(
      `--notebook-dir=${resolve()} --LabApp.default_url=/lab/tree/notebooks --port=9000`,
    );
    expect(optionsOf("--ServerApp.root_dir=/mines")).toBe("--ServerApp.root_dir=/mines");
    expect(optionsOf("--notebooks", PATH)).toBe("");
  });

  it("registers and removes the kernel", () => {
    const env = { JUPYTER_DATA_DIR: scratchNotebooks() };
    const spec = join(env.JUPYTER_DATA_DIR, "kernels/orebranch/kernel.json");
    workbook(["kernel"], env);
    const { argv, interrupt_mode } = JSON.parse(readFileSync(spec, "utf8"));
    expect(interrupt_mode).toBe("message");
    expect(argv).toEqual([process.execPath, resolve("workbook/dist/kernel.js"), "{connection_file}"]);
    workbook(["kernel", "--remove"], env);
    expect(existsSync(spec)).toBe(false);
  });

  it("replaces a registration whose launcher has moved", () => {
    const env = { JUPYTER_DATA_DIR: scratchNotebooks() };
    const spec = join(env.JUPYTER_DATA_DIR, "kernels/orebranch/kernel.json");
    mkdirSync(dirname(spec), { recursive: true });
    writeFileSync(spec, JSON.stringify({ argv: ["node", resolve("dist/notebook/workbook/kernel.js")] }));
    workbook(["kernel"], env);
    const [, launcher] = JSON.parse(readFileSync(spec, "utf8")).argv;
    expect(existsSync(launcher)).toBe(true);
  });
});
