/** Plotly reads tags, entities, `%{templates}` and `$maths$` in its labels. This keeps a text as it was written. */
export const plain = (text: string): string =>
  text.replace(/[&<>$]|%(?=\{)/g, (character) => `&#${character.charCodeAt(0)};`);

/** Breaks a text at spaces, and inside a word only if the word is longer than a line. */
export function linesOf(text: string, width: number): string[] {
  const pattern = new RegExp(`\\S.{0,${width - 1}}(?=\\s|$)|\\S{${width}}`, "gu");
  return text.match(pattern) ?? [""];
}

/** A text as a Plotly label, in lines of at most `width` letters. */
export const wrapped = (text: string, width: number): string => linesOf(text, width).map(plain).join(" <br>");

export const capitalised = (text: string): string => text.charAt(0).toUpperCase() + text.slice(1);

export const formatNumber = (value: number, digits = 3): string =>
  (value || 0).toLocaleString("en-US", {
    maximumSignificantDigits: Math.min(
      21,
      Math.max(digits, Math.floor(Math.log10(Math.abs(value) || 1)) + 1),
    ),
  });

export const counted = (count: number, noun: string, plural = `${noun}s`): string =>
  `${formatNumber(count)} ${count === 1 ? noun : plural}`;

/** A name from a formula as words: "tonnesToDate" gives "tonnes to date". Capitals that stand together, as in "NSR", stay. */
export const inWords = (name: string): string =>
  name.replaceAll("_", " ").replace(/(?<=[a-z\d])[A-Z](?=[a-z])/g, (letter) => ` ${letter.toLowerCase()}`);

/** A text cut at a space to at most so many letters, and marked if it was cut. */
export const shortened = (text: string, letters: number): string =>
  text.length > letters ? `${text.slice(0, letters).replace(/ \S*$/, "")} …` : text;
