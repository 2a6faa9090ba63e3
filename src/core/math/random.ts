import { hash } from "fast-sha256";
import seedrandom from "seedrandom";

/**
 * seedrandom keeps only the low byte of each character, and repeats its key to fill 256 bytes, so that "1" and "11"
 * would be one stream. Labels that could meet another in such ways are hashed, and the rest keep their streams.
 */
function keyOf(label: string): string {
  const key = label.padEnd(256, label);
  let period = 1;
  while (period < label.length && !key.startsWith(key.slice(period))) period++;
  const isSafe = period === label.length && /^[\x20-\xff]{1,256}$/.test(label);
  if (isSafe) return label;
  const bytes = new Uint8Array(2 * label.length).map((_, at) => label.charCodeAt(at >> 1) >> (8 * (at & 1)));
  return `\0${Array.from(hash(bytes), (byte) => byte.toString(16).padStart(2, "0")).join("")}`;
}

/** A reproducible stream of random numbers. */
export class Random {
  private readonly source: seedrandom.PRNG;

  /** Streams with different labels are independent, so no task's draws depend on another's timing. */
  constructor(private readonly label: string | number) {
    // xor128 is seedrandom's fastest generator but mixes its seed poorly, so the default one seeds it.
    const seeder = seedrandom(keyOf(String(label)));
    this.source = seedrandom.xor128(`${seeder()}${seeder()}`);
  }

  /** A new stream that depends only on this one's label and `name`. Labels are paths: "a/b" is "a", then "b". */
  derive(name: string | number): Random {
    return new Random(`${this.label}/${name}`);
  }

  /** Uniform in [0, 1). */
  uniform(): number {
    return this.source.quick();
  }

  /** A whole number from 0 to `count` - 1. */
  below(count: number): number {
    return (this.source.quick() * count) | 0;
  }

  /** Standard normal. */
  normal(): number {
    return Math.sqrt(-2 * Math.log(1 - this.uniform())) * Math.cos(2 * Math.PI * this.uniform());
  }
}
