import { InputError } from "../errors";
import { readText } from "./text";

/** A JSON file in any Unicode form. A syntax error names its line. */
export async function readJson(file: string): Promise<unknown> {
  const text = await readText(file);
  try {
    return JSON.parse(text);
  } catch (error) {
    const position = /position (\d+)/.exec((error as Error).message)?.[1];
    const line = position === undefined ? undefined : text.slice(0, Number(position)).split("\n").length;
    throw new InputError(
      `This is not valid JSON (${(error as Error).message}). Check its commas, quotes and brackets.`,
      { file, line },
    );
  }
}
