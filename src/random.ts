import seedrandom from "seedrandom";

/** A reproducible stream of random numbers. */
export class Random {
  private readonly source: seedrandom.PRNG;

  /** Streams with different labels are independent, so no task's draws depend on another's timing. */
  constructor(private readonly label: string | number) {
    // xor128 is seedrandom's fastest generator but mixes its seed poorly, so the default one seeds it.
    const seeder = seedrandom(String(label));
    this.source = seedrandom.xor128(`${seeder()}${seeder()}`);
  }

  /** A new stream that depends only on this one's label and `name`. */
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
