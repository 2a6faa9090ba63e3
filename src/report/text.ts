/** The parts of a plain-text report. */

/** Replaces control characters, so that a name from a user's file cannot send escape codes to the terminal. */
export const printable = (text: string): string => text.replace(/(?!\n)\p{Cc}/gu, "?");

/** Joins the parts that have something to say, with a blank line between. */
export const paragraphs = (...parts: (string | false | null | undefined)[]): string =>
  printable(parts.filter(Boolean).join("\n\n"));

export const list = (title: string, items: string[]): string | false =>
  items.length > 0 && [title, ...items.map((item) => `- ${item}`)].join("\n");

export const warningLines = (warnings: string[]): string =>
  warnings.map((warning) => `Warning: ${warning}`).join("\n");
