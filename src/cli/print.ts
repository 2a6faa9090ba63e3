import type { OutputFlags } from "./flags";

/** Prints a result as JSON or as text, and works out only the one that was asked for. */
export function print({ json }: OutputFlags, data: () => object, text: () => string): void {
  process.stdout.write(`${json ? JSON.stringify(data(), null, 2) : text()}\n`);
}
