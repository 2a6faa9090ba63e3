import { defineConfig } from "vitest/config";
import { BaseSequencer } from "vitest/node";

/** Short files that take long. Left to the end, one of them would run with the other cores idle. */
const SLOW =
  /solver\/(adaptive|branching|jobs|threads|tiny)|pushbacks\/plans|cli\/|model\/incremental|core\/solve/;

class SlowFirst extends BaseSequencer {
  async sort(files) {
    const isSlow = ({ moduleId }) => Number(SLOW.test(moduleId));
    return (await super.sort(files)).sort((a, b) => isSlow(b) - isSlow(a));
  }
}

/** What the other suites share with this one. They give each file a process of its own. */
export const common = {
  maxWorkers: "100%",
  testTimeout: 120_000,
  hookTimeout: 120_000,
  // Tests run the build, because workers cannot start from TypeScript source.
  server: { deps: { external: [/\/dist\//] } },
};

export default defineConfig({
  test: {
    ...common,
    include: ["test/**/*.test.ts"],
    sequence: { sequencer: SlowFirst },
    // Loading the build and warming it up anew for each file would take longer than most files' tests.
    isolate: false,
    setupFiles: ["test/support/fresh-start.mjs"],
    // Every core is busy with tests, so collect garbage seldom, and without more threads.
    execArgv: ["--min-semi-space-size=32", "--max-semi-space-size=64", "--single-threaded-gc"],
  },
});
