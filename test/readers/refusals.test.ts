import { dirname } from "node:path";
import { gzipSync } from "node:zlib";
import { afterEach, describe, expect, it } from "vitest";
import { readBlockModel } from "../../dist/io/block-model/read";
import { LIMITS } from "../../dist/support/limits";
import { blocks, lines, read, refusalOf, save, saveAll, table, workbook } from "./support";

const HEADER = "X,Y,Z,Cu";
const good = table(HEADER);
const onLine5 = (cell) => table(HEADER, ({ n, grade }) => (n === 4 ? cell : grade));
const grades = lines(({ grade }) => grade);
const numbered = (count) =>
  `X,Y,Z,Sim,Cu\n${Array.from({ length: count }, (_, sim) => lines((b) => [b.x, b.y, b.z, sim + 1, b.n + sim])).join("")}`;
const withoutLastLine = (text) => text.replace(/.*\n$/, "");
const parents = table(HEADER, undefined, [4, 4, 2]);
const children = lines(({ i, j }) => [142.5 + 5 * i, 205 + 10 * j, 52.5, 1], [2, 2, 1]);
const thirds = lines(
  ({ i, j, n }) => {
    const offsets = n % 7 === 0 ? [0] : [-4, 0, 4];
    return offsets
      .flatMap((east) => offsets.map((north) => [12 * i + east, 12 * j + north, 5, 1]))
      .join("\n");
  },
  [10, 10, 1],
);
const sheet = [HEADER.split(","), ...blocks().map(({ x, y, z, grade }) => [x, y, z, grade])];
const binary = Buffer.from(Array.from({ length: 2000 }, (_, at) => (at * at) % 7));

describe("a refusal names the file, the line and the cure for", () => {
  it.each([
    ["a duplicate block", `${good}115,210,52.5,9\n`, 14, /also on line 3\. Keep one row/],
    ["a file pasted twice", good + good, 15, /repeats line 2.*Delete the copies/],
    ["a row off the grid", `${good}108,210,52.5,9\n`, 14, /off the grid of 10 x 20 x 5.*--skip-off-grid/],
    ["sub-blocks by centroid", parents + children, 34, /sub-blocked.*size columns/],
    [
      "bench numbers among metres",
      `X,Y,Bench\n${lines(({ x, y, k }) => [x, y, k + 1])}`,
      undefined,
      /counts benches.*Add a column Z/,
    ],
    [
      "parents on the grid of their thirds",
      `${HEADER}\n${thirds}`,
      undefined,
      /looks sub-blocked.*size columns/,
    ],
    ["a row halfway between two", `${good}110,210,52.5,9\n`, 14, /off the grid of 10 x 20 x 5.*Correct/],
    ["a fractional index", "IX,IY,IZ,Cu\n1,1,1,1\n1.5,1,1,2\n", 3, /whole number.*`columns`/],
    ["a blank coordinate", good.replace("115,", ","), 3, /X is blank\. Give/],
    ["values with no position", good.replace("115,210,52.5", ",,"), 3, /no position\. Complete/],
    ["unknown names", table("A,B,C,D"), undefined, /None of "A".*--column/],
    ["a realization short of a block", withoutLastLine(numbered(2)), 13, /not in 2.*Export the same blocks/],
    [
      "unequal realizations",
      table("X,Y,Z,cu_1,cu_2,au_1,au_2,au_3", () => [1, 2, 3, 4, 5]),
      1,
      /disagree.*Give each/,
    ],
    ["two columns of one name", table("X,Y,Z,Cu,Cu", () => [1, 2]), 1, /Two columns.*Rename/],
    ["a cut row", good.slice(0, -10), 13, /truncated.*Copy or export/],
    ["a cut GSLIB file", withoutLastLine(`3 2 2\n1\ncu\n${grades}`), 14, /after 11 rows.*truncated.*--grid/],
    ["a lost realization", `t\n1 3 2 2 2\ncu\n${grades}`, 15, /each of 2 realizations.*truncated/],
    ["a cut gzip file", gzipSync(good).subarray(0, -12), undefined, /truncated\. Copy/],
    ["a cut workbook", workbook({ sheet }).subarray(0, 3000), undefined, /truncated.*save the model as CSV/],
    ["GSLIB with no grid", `t\n1\ncu\n${grades}`, undefined, /--grid NX,NY,NZ.*\.par/],
    ["a short row", good.replace(",0.5\n", "\n"), 5, /3 cells, and 4 were expected\. Give/],
    ["a bare decimal comma", onLine5("0,5"), 5, /5 cells.*decimal comma/],
    ["two decimal marks", onLine5('"0,5"'), 5, /Use one decimal mark/],
    ["a fraction or thousands", 'X,Y,Z,Tonnes\n5,5,5,"1,250"\n15,5,5,"2,500"\n', 2, /--decimal/],
    ["an open quote", onLine5('"0.5'), 5, /never closes\. Close it/],
    ["a remark among grades", onLine5("about 1"), 5, /"about 1", which is not a number\. Correct/],
    ["Fortran's overflow", onLine5("******"), 5, /not a number\. Correct/],
    [
      "a spreadsheet's error",
      workbook({ s: sheet.with(4, [105, 230, 52.5, { t: "e", v: 7 }]) }),
      5,
      /#DIV\/0!.*Correct/,
    ],
    ["an empty file", "", undefined, /empty\. Export/],
    ["a header alone", `${HEADER}\n`, undefined, /no blocks below the header\. Export/],
    ["JSON", '{"name": "case"}', undefined, /JSON.*Give a CSV/],
    ["UTF-32", Buffer.from([0xff, 0xfe, 0, 0, 88, 0, 0, 0]), undefined, /UTF-32\. Save/],
  ])("%s", async (_, content, line, words) => {
    const file = save(content);
    expect(await refusalOf(readBlockModel(file))).toMatchObject({
      file,
      line,
      problem: expect.stringMatching(words),
    });
  });

  it.each([
    ["model.dm", "Datamine"],
    ["model.bmf", "Vulcan"],
    ["model.mdl", "Surpac"],
    ["model.csv", "a"],
  ])("the binary file %s", async (name, vendor) => {
    const { message } = await refusalOf(readBlockModel(save(binary, name)));
    expect(message).toMatch(new RegExp(`${name}: .*${vendor} binary file.*Export`));
  });

  it.each([
    ["blocks", withoutLastLine(good), /first at 125, 230, 57.5.*Export the same blocks/],
    ["columns", table("X,Y,Z,Au"), /has Au.*Give each file the same columns/],
  ])("files that differ in their %s", async (_, second, words) => {
    const files = saveAll({ "a.csv": good, "b.csv": second });
    expect(await refusalOf(readBlockModel(files))).toMatchObject({
      file: files[1],
      problem: expect.stringMatching(words),
    });
  });

  it("a wrong name", async () => {
    const file = save(good);
    const problemOf = async (name) => (await refusalOf(readBlockModel(name))).problem;
    expect(await problemOf(`${file}x`)).toMatch(/no such file\. Check/);
    expect(await problemOf(`${file}*x`)).toMatch(/No file fits/);
    expect(await problemOf(dirname(file))).toMatch(/folder\. Name a file/);
    expect(await problemOf([file, file])).toMatch(/listed twice/);
  });

  it.each([
    [{ blocksize: [1, 1, 1] }, 'Did you mean "blockSize"?'],
    [{ blockSize: [1, 0, 1] }, "blockSize.1"],
    [{ columns: { cu: "Cuu" } }, 'Did you mean "Cu"?'],
    [{ columns: { cu: 9 } }, "the file has 4"],
    [{ attributes: ["Cuu"] }, 'Did you mean "Cu"?'],
    [{ encoding: "klingon" }, "Unknown encoding"],
    [{ grid: [2, 2, 2] }, "leave `grid` out"],
  ])("the options %j", async (options, words) => {
    expect((await refusalOf(read(good, options))).message).toContain(words);
  });
});

describe("limits", () => {
  const real = { ...LIMITS };
  afterEach(() => void Object.assign(LIMITS, real));
  const threeFiles = () =>
    saveAll(Object.fromEntries([1, 2, 3].map((sim) => [sim, table(HEADER, ({ n }) => n + sim)])));
  const threeColumns = () => save(table("X,Y,Z,cu_1,cu_2,cu_3", () => [1, 2, 3]));

  // Lowered, so that a small file can stand exactly at each limit.
  it.each([
    ["blocks", "with coordinates", 12, () => save(good)],
    ["blocks", "in GSLIB", 12, () => save(`3 2 2\n1\ncu\n${grades}`)],
    ["gridCells", "with coordinates", 12, () => save(good)],
    ["realizations", "in columns", 3, threeColumns],
    ["realizations", "in rows", 3, () => save(numbered(3))],
    ["realizations", "in files", 3, threeFiles],
    ["values", "in columns", 36, threeColumns],
    ["values", "in rows", 36, () => save(numbered(3))],
    ["values", "in files", 36, threeFiles],
  ])("of %s %s admit the limit and no more", async (limit, _, size, make) => {
    LIMITS[limit] = size;
    expect((await readBlockModel(make())).blockCount).toBe(12);
    LIMITS[limit] = size - 1;
    expect((await refusalOf(readBlockModel(make()))).problem).toMatch(
      new RegExp(`limit .*\\b${size - 1}\\b`),
    );
  });

  it("refuses a huge declared grid before reading a row", async () => {
    const { problem } = await refusalOf(read("t\n1 100000 100000 100000\ncu\n1\n2 3 4\n"));
    expect(problem).toContain("limit of 20,000,000 blocks");
  });

  it("names the row that would stretch the grid past its limit", async () => {
    const { problem } = await refusalOf(read(`${good}10000000105,210,52.5,1\n`));
    expect(problem).toMatch(/limit of 500,000,000.*line 14/);
  });

  it("leaves out a column of names, and refuses an endless line", async () => {
    const model = await read(table("X,Y,Z,Name", ({ n }) => `B${n}`, [101, 50, 2]));
    expect(model).toMatchObject({ warnings: [expect.stringContaining("10,000 different words")] });
    expect(model.attributes).toEqual({});
    expect((await refusalOf(read("1,".repeat(6e6)))).problem).toContain("one block a line");
  });
});
