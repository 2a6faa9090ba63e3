import { endianness } from "node:os";

/** A text beside its character codes. Scanning those takes a third of the time of `charCodeAt`. */
export class Characters {
  text = "";
  /** Reused from one text to the next, so it may be longer than the text. */
  codes = new Uint16Array(64);

  hold(text: string): this {
    this.text = text;
    if (text.length > this.codes.length) this.codes = new Uint16Array(2 * text.length);
    if (text.length > 64 && endianness() === "LE") Buffer.from(this.codes.buffer).write(text, "utf16le");
    else for (let at = 0; at < text.length; at++) this.codes[at] = text.charCodeAt(at);
    return this;
  }
}
