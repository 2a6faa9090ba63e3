import { readFileSync } from "node:fs";
import { gzipSync } from "node:zlib";
import { describe, expect, it } from "vitest";
import { describeBlockModel } from "../../dist/io/block-model/read";
import { readText } from "../../dist/io/text";
import { fixture, GRADES, read, save, table, valuesOf } from "./support";

const original = readFileSync(fixture("columns.csv"), "utf8");
const belowHeader = (text, line) => text.replace("\n", `\n${line}\n`);
const european = (text) => text.replaceAll(",", ";").replaceAll(".", ",");

const ENCODINGS = {
  "a byte-order mark": (text) => `\ufeff${text}`,
  "UTF-16": (text) => Buffer.from(`\ufeff${text}`, "utf16le"),
  "UTF-16, big-endian": (text) => Buffer.from(`\ufeff${text}`, "utf16le").swap16(),
  "UTF-16 with no mark": (text) => Buffer.from(text, "utf16le"),
  "Windows-1252": (text) => Buffer.from(text, "latin1"),
  CRLF: (text) => text.replaceAll("\n", "\r\n"),
  CR: (text) => text.replaceAll("\n", "\r"),
  "no last line end": (text) => text.trimEnd(),
  "blank rows": (text) => text.replaceAll("\n", "\n\n"),
  gzip: (text) => gzipSync(text),
};

const TABLES = {
  "semicolons and decimal commas": european,
  "a sep= line": (text) => `sep=;\n${european(text)}`,
  tabs: (text) => text.replaceAll(",", "\t"),
  bars: (text) => text.replaceAll(",", "|"),
  "aligned spaces": (text) => text.replace(",,", ",NaN,").replaceAll(",", "    "),
  "spaces after commas": (text) => text.replaceAll(",", ", "),
  "quotes on every cell": (text) => text.replace(/[^,\n]+/g, '"$&"'),
  "quoted decimal commas": (text) => text.replace(/(-?\d+)\.(\d+)/g, '"$1,$2"'),
  "grouped thousands": (text) => text.replace(/,(\d\d)(\d{3}),/g, ',"$1,$2",'),
  "Fortran exponents": (text) =>
    text.replace(/-?\d+\.\d+/g, (n) => Number(n).toExponential().replace("e", "D")),
  "trailing delimiters": (text) => text.replaceAll("\n", ",,\n"),
  "a title": (text) => `Pit 3, 2024 model\n\n${text}`,
  comments: (text) => `# exported today\n${belowHeader(text, "# bench 1")}# end\n`,
  units: (text) => belowHeader(text, "m,m,m,t,,%,%,$"),
  "a row of totals": (text) => `${text}Total,,,241500,,9.1,17.5,37000\n`,
  "an invisible mark in a code": (text) => text.replace("Waste", "Waste\u200b"),
  "rows in reverse": (text) =>
    text.replace(/(?<=\n)[\s\S]+(?=\n)/, (rows) => rows.split("\n").reverse().join("\n")),
};

async function expectSame(text, changed) {
  const [expected, model] = [await read(text), await read(changed)];
  expect(model.grid).toEqual(expected.grid);
  expect(valuesOf(model)).toEqual(valuesOf(expected));
}

describe("the same model, saved with", () => {
  it.each(Object.entries({ ...ENCODINGS, ...TABLES }))("%s", (_, change) =>
    expectSame(original, change(original)),
  );

  const gslib = readFileSync(fixture("stacked.out"), "utf8");
  it.each(Object.entries(ENCODINGS))("%s, as GSLIB", (_, change) => expectSame(gslib, change(gslib)));
});

describe("text", () => {
  it("takes a code page, and warns when it has to guess one", async () => {
    const bytes = Buffer.from(
      table("X,Y,Z,Rock", () => "\xf0\xf3\xe4\xe0"),
      "latin1",
    );
    expect((await read(bytes, { encoding: "windows-1251" })).attributes.Rock.labels).toEqual(["руда"]);
    expect((await read(bytes)).warnings.join()).toContain("Windows-1252");
  });

  it("is whole where a character or a line end straddles two reads", async () => {
    const filler = "a".repeat(2 ** 18 - 1);
    expect((await readText(save(`${filler}é\n`))).slice(filler.length)).toBe("é\n");
    expect((await readText(save(`${filler}\r\nb`))).slice(filler.length)).toBe("\nb");
    const late = Buffer.from(`${filler}aa\xe9\n`, "latin1");
    expect((await readText(save(late))).slice(filler.length)).toBe("aaé\n");
  });

  it("is read to the end of a file of many pieces", async () => {
    const model = await read(table("X,Y,Z,Cu,Rock", ({ n, k }) => [n, `B${k}`], [40, 40, 20]));
    expect(model.attributes.Cu.values[0].every((value, block) => value === block + 1)).toBe(true);
    expect(model.blockCount).toBe(32_000);
    expect(model.attributes.Rock.labels).toHaveLength(20);
  });

  it("warns of a cut inside the last number", async () => {
    const whole = table("X,Y,Z,Cu", ({ grade }) => grade.toFixed(4)).trimEnd();
    expect((await read(whole)).warnings).toEqual([]);
    expect((await read(whole.slice(0, -2))).warnings.join()).toContain("may be truncated");
  });

  it("keeps the spelling of codes", async () => {
    const codes = ["01", "1", "1E2", "NA", '"Ox, ""soft"""', "__proto__"];
    const model = await read(table("X,Y,Z,Rock", ({ n }) => codes[(n - 1) % 6]));
    expect(valuesOf(model).Rock[0].slice(0, 6)).toEqual(codes.with(4, 'Ox, "soft"'));
  });
});

describe("missing values", () => {
  const first = (name, cell) => table(`X,Y,Z,${name}`, ({ n, grade }) => (n === 1 ? cell : grade));
  const firstValue = async (text, options?) => Object.values(valuesOf(await read(text, options)))[0][0][0];

  it.each([
    "",
    "NaN",
    "NA",
    "#N/A",
    "-",
    "-99",
    "-999.0",
    "-9999",
    "-999.25",
    "-1e21",
    "1.0E+30",
    "-9966699",
  ])("include %j, which is counted and reported", async (cell) => {
    const { attributes, warnings } = describeBlockModel(await read(first("Kriged", cell)));
    expect(attributes.Kriged).toMatchObject({ missing: 1, mean: 7 / 8 });
    expect(warnings).toEqual([expect.stringContaining("in 1 of 12 values")]);
  });

  it("include any grade of -99 or less", async () => {
    expect(await firstValue(first("Au", -998))).toBeNaN();
  });

  it.each(["Profit", "economic value waste", "$Process 1", "NSR", "Value"])(
    "leave -99 in %s",
    async (name) => {
      expect(await firstValue(first(name, -99))).toBe(-99);
    },
  );

  it("leave -99 among lower numbers, with a warning", async () => {
    const model = await read(table("X,Y,Z,Dump", ({ n }) => -99 * n));
    expect(model.attributes.Dump.values[0][0]).toBe(-99);
    expect(model.warnings.join()).toContain("may be money");
  });

  it("are suspected in a grade of -1, and can be listed", async () => {
    expect((await read(first("Cu_OK", -1))).warnings.join()).toContain("negative values");
    const model = await read(first("Cu_OK", -1), { missingValues: [-1] });
    expect(valuesOf(model).Cu_OK).toEqual([GRADES.with(0, Number.NaN)]);
    expect(await firstValue(first("Cu", -99), { missingValues: [] })).toBe(-99);
  });
});
