import fc from "fast-check";
import { describe, expect, it } from "vitest";
import { InputError } from "../../dist/core/errors.js";
import { formatJson, parseJson, readJson } from "../../dist/io/json.js";
import { scratch } from "./support";

const { write } = scratch();
const values = fc.jsonValue().filter((value) => !JSON.stringify(value).includes("__proto__"));

describe("JSON files", () => {
  it("are read as JSON.parse reads them, and written so that it reads them back", () => {
    fc.assert(
      fc.property(values, (value) => {
        const text = JSON.stringify(value, null, 1);
        expect(parseJson(text)).toEqual(JSON.parse(text));
        expect(JSON.parse(formatJson(value))).toEqual(JSON.parse(text));
      }),
      { seed: 1, numRuns: 300 },
    );
    expect(formatJson({ a: [1, -2.5e-7], b: "[\n1, 2]" })).toBe(
      '{\n  "a": [1,-2.5e-7],\n  "b": "[\\n1, 2]"\n}\n',
    );
  });

  it("may hold comments and trailing commas, in UTF-16 with CRLF", async () => {
    const text = '\ufeff{\r\n// rate\r\n"é": [1, 2,], /* none */\r\n}';
    expect(await readJson(write("notepad.json", Buffer.from(text, "utf16le")))).toEqual({ é: [1, 2] });
  });

  it.each([
    ['{\n"a": 1,\n"b": {"a": 2},\n"a": 3}', 4, /"a" is given twice/],
    ['{\n"a": 1\n"b": 2}', 3, /comma/],
    ['{\n"a": 0,5\n}', 2, /decimal point/],
    ['{\n"a": NaN}', 2, /`NaN`/],
    ["{\n“a”: 1}", 2, /straight double quotes/],
    ['{\n"file": "C:\\models\\a.csv"}', 2, /for each \\ in a path/],
    ['{\n"a": [1,', 2, /ends too soon/],
    ['{"a": 1}\n{"a": 2}', 2, /has ended/],
    ['{"__proto__": {"name": "x"}}', 1, /cannot be a name/],
    ["[".repeat(100_000), 1, /nested/],
    [" \n", undefined, /empty/],
  ])("name the line and the cure of mistake %#", (text, line, cure) => {
    const parse = () => parseJson(text, "mine.json");
    expect(parse).toThrow(InputError);
    expect(parse).toThrow(cure);
    expect(parse).toThrow(expect.objectContaining({ file: "mine.json", line }));
  });
});
