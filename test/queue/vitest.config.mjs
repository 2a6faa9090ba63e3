import { defineConfig } from "vitest/config";
import { common } from "../../vitest.config.mjs";

export default defineConfig({
  test: {
    ...common,
    include: ["test/queue/*.queue.mjs"],
    globalSetup: "test/queue/install.mjs",
    // Each test has a Redis of its own, and many spend their time waiting for something to be missed.
    maxConcurrency: 3,
    maxWorkers: 2,
  },
});
