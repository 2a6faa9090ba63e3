import { defineConfig } from "vitest/config";

export default defineConfig({
  test: {
    include: ["test/**/*.test.ts"],
    maxWorkers: "100%",
    testTimeout: 120_000,
    hookTimeout: 120_000,
    // Tests run the build, because workers cannot start from TypeScript source.
    server: { deps: { external: [/\/dist\//] } },
  },
});
