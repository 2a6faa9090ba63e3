import { basename } from "node:path";
import { printParseErrorCode, visit } from "jsonc-parser";
import { InputError } from "../core/errors";
import { readText } from "./text";

/** Far deeper than any case or plan, and shallow enough for the call stack. */
const MOST_DEPTH = 500;

const ADVICE: Partial<Record<ReturnType<typeof printParseErrorCode>, string>> = {
  InvalidSymbol: 'Put names and text in straight double quotes ("), and write numbers as in 0.5 or 1e6.',
  InvalidNumberFormat: "Write numbers as in 0.5 or 1e6.",
  UnexpectedEndOfNumber: "Write numbers as in 0.5 or 1e6.",
  PropertyNameExpected: "A name in double quotes is due. Numbers take a decimal point, and no commas.",
  ValueExpected: "A value is due.",
  ColonExpected: "A colon is due.",
  CommaExpected: "A comma is due before it.",
  EndOfFileExpected: "The data has ended before it. Check the brackets.",
  UnexpectedEndOfString: "Close the text with a double quote on the same line.",
  InvalidEscapeCharacter: "Write / or \\\\ for each \\ in a path.",
  InvalidUnicode: "Write / or \\\\ for each \\ in a path.",
  InvalidCharacter: "Text may not hold a tab or another control character.",
};

/** Parses JSON in which comments and trailing commas are allowed. A field given twice is refused. */
export function parseJson(text: string, file?: string): unknown {
  const refuse = (problem: string, line: number): never => {
    throw new InputError(problem, { file, line: line + 1 });
  };
  if (!text.trim()) throw new InputError("The file is empty. Check its name, or copy it again.", { file });
  const whole: unknown[] = [];
  const open: (unknown[] | Record<string, unknown>)[] = [whole];
  let key = "";
  const add = (value: unknown): void => {
    const parent = open[open.length - 1];
    if (Array.isArray(parent)) parent.push(value);
    else parent[key] = value;
  };
  const begin = (container: (typeof open)[number], line: number): void => {
    add(container);
    if (open.push(container) > MOST_DEPTH)
      refuse(`Brackets are nested more than ${MOST_DEPTH} deep. Check that this is the file meant.`, line);
  };
  const end = (): void => void open.pop();
  visit(
    text,
    {
      onObjectBegin: (_offset, _length, line) => begin({}, line),
      onArrayBegin: (_offset, _length, line) => begin([], line),
      onObjectEnd: end,
      onArrayEnd: end,
      onLiteralValue: add,
      onObjectProperty(name, _offset, _length, line) {
        if (name === "__proto__") refuse('"__proto__" cannot be a name. Choose another.', line);
        if (Object.hasOwn(open[open.length - 1], name))
          refuse(`"${name}" is given twice in one object. Remove one, or merge them.`, line);
        key = name;
      },
      onError(code, offset, length, line) {
        if (offset >= text.trimEnd().length)
          refuse("The JSON ends too soon. Close its brackets, or copy the file again.", line);
        const found = text.slice(offset, offset + Math.min(length, 40));
        const advice = ADVICE[printParseErrorCode(code)] ?? "Check the commas, quotes and brackets.";
        refuse(`This is not valid JSON at \`${found}\`. ${advice}`, line);
      },
    },
    { allowTrailingComma: true },
  );
  return whole[0];
}

/**
 * A JSON file in any Unicode form, plain or gzip. A mistake in it names its line. A file in an older code page is
 * read as Windows-1252 if there is a `warn` to say so, and is otherwise refused.
 */
export async function readJson(file: string, warn?: (message: string) => void): Promise<unknown> {
  let isGuessed = false;
  const text = await readText(file, {
    warn: () => {
      isGuessed = true;
    },
  });
  if (!isGuessed) return parseJson(text, file);
  // In East Asian code pages, half of a character can look like a backslash.
  if (!warn || /\P{ASCII}\\/u.test(text))
    throw new InputError("The text is not UTF-8. Save it again as UTF-8.", { file });
  warn(
    `${basename(file)} is not UTF-8, and was read as Windows-1252. If names look wrong, save it as UTF-8.`,
  );
  return parseJson(text, file);
}

/** Indented JSON with each list of numbers on one line, which keeps a plan's blocks from filling a million lines. */
export function formatJson(data: unknown): string {
  // A string cannot hold a raw line break, so this never matches inside one.
  const numbers = /\[\n[-+\d.e,\s]+\]/g;
  return `${JSON.stringify(data, null, 2).replace(numbers, (list) => list.replace(/\s/g, ""))}\n`;
}
