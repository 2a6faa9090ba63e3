import { defineConfig } from "vitest/config";
import { BaseSequencer } from "vitest/node";

/** Short files that take long. Left to the end, one of them would run with the other cores idle. */
const SLOW = /solver\/(tiny|adaptive|branching|jobs)|pushbacks\/plans|cli\/stopping/;

class SlowFirst extends BaseSequencer {
  async sort(files) {
    const isSlow = ({ moduleId }) => Number(SLOW.test(moduleId));
    return (await super.sort(files)).sort((a, b) => isSlow(b) - isSlow(a));
  }
}

export default defineConfig({
  test: {
    include: ["test/**/*.test.ts"],
    sequence: { sequencer: SlowFirst },
    maxWorkers: "100%",
    testTimeout: 120_000,
    hookTimeout: 120_000,
    // Tests run the build, because workers cannot start from TypeScript source.
    server: { deps: { external: [/\/dist\//] } },
  },
});
