// What can be checked of the course without running it.
// It imports the workbook's source, so that `npm test` need not build the workbook.
import { existsSync } from "node:fs";
import { join } from "node:path";
import { describe, expect, it } from "vitest";
import { withPlainDollars } from "../../dist/notebook/dollars";
import { findNotebooks, hasTag, readNotebook, textOf } from "../../workbook/src/document";
import { coverageProblems, requireTrueProse } from "../../workbook/src/facts";
import { solutionCells, withAnswers } from "../../workbook/src/solutions";
import { withSuggestions } from "../../workbook/src/suggestions";
import { codeCell } from "./support";

describe.each(findNotebooks("notebooks"))("%s", (path) => {
  const notebook = readNotebook(path);
  const sources = (type) =>
    notebook.cells.filter((cell) => cell.cell_type === type).map((cell) => textOf(cell.source));

  it("keeps answers and hints out of sight", () => {
    const checks = sources("code").filter((source) => source.includes("check("));
    expect(checks.length).toBeGreaterThan(0);
    for (const source of checks) expect(source).toMatch(/^check\(\w+, (await )?marking\.\w+\([\w, ]*\)\);$/);
    expect(() => withAnswers(notebook)).not.toThrow();
  });

  it("has one undefined in each exercise, and says what is wanted", () => {
    const exercises = notebook.cells.filter(({ metadata }) => metadata.tags?.[0].startsWith("exercise"));
    for (const { source } of exercises)
      expect(textOf(source)).toMatch(/^const \w+: \w+ = undefined; \/\/ (?!.*undefined)\w.+$/);
  });

  it("lists likely mistakes for each exercise", () => {
    const listed = textOf(solutionCells(notebook).find((cell) => hasTag(cell, "mistakes"))?.source);
    const answers = sources("code").flatMap((source) => /^check\((\w+)/.exec(source)?.[1] ?? []);
    expect([...listed.matchAll(/^ {2}(\w+): \[\S/gm)].map(([, name]) => name)).toEqual(answers);
  });

  it("marks values to change, and suggests others in a form that is tested", () => {
    const [first] = withSuggestions(notebook);
    const linesOf = ({ cells }) =>
      cells.filter((cell) => cell.cell_type === "code").flatMap(({ source }) => textOf(source).split("\n"));
    const [given, edited] = [linesOf(notebook), linesOf(first)];
    expect(given.filter((line, at) => line !== edited[at])).toEqual(
      given.filter((line) => /\bTry\b/.test(line)),
    );
  });

  it("has a fact for each figure in its prose", () => {
    const facts = textOf(solutionCells(notebook).find((cell) => hasTag(cell, "facts"))?.source);
    const phrases = [...facts.matchAll(/^ {2}(".+?"):/gm)].map(([, phrase]) => JSON.parse(phrase));
    expect(coverageProblems(notebook, phrases)).toEqual([]);
  });

  it("has no dollar sign that would start a formula, and no dead link", () => {
    for (const source of sources("markdown")) {
      expect(source).toBe(withPlainDollars(source));
      const files = [...source.matchAll(/\]\((?!https?:)([^)#]+)/g)].map(([, link]) =>
        join("notebooks", link),
      );
      expect(files.filter((file) => !existsSync(file))).toEqual([]);
    }
  });
});

describe("facts", () => {
  const judge = (source, facts) => () => {
    const printed = { ...codeCell("", "facts"), outputs: [{ text: JSON.stringify(facts) }] };
    requireTrueProse({
      path: "01-a.ipynb",
      cells: [{ cell_type: "markdown", metadata: {}, source }, printed],
    });
  };
  const prose =
    "# 4. Gaps\n\nAs in notebook 2, `x[0]` and $R = 0.3$ give P50. Two two-axle trucks leave 1,200.5 t. It pays.";
  const phrase = "Two two-axle trucks leave 1,200.5 t";

  it("accepts values that round to the figures", () => {
    expect(judge(prose, { [phrase]: [2, 1200.46], "It pays": true })).not.toThrow();
  });

  it.each([
    [{}, "no fact covers 1,200.5"],
    [{ [phrase]: [2, 1200.44] }, "meets [2,1200.44]"],
    [{ [phrase]: [3, 1200.5] }, "meets [3,1200.5]"],
    [{ [phrase]: true }, "meets true"],
    [{ [phrase]: [2, Number.NaN] }, "meets [2,null]"],
    [{ [phrase]: [2, 1200.5], "It pays": false }, '"It pays" meets false'],
    [{ [phrase]: [2, 1200.5], "It loses": true }, '"It loses" is not in the prose'],
  ])("refuses %j", (facts, problem) => {
    expect(judge(prose, facts)).toThrow(problem);
  });
});
