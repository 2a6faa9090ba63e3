import { defineConfig } from "vitest/config";
import { common } from "../../vitest.config.mjs";

// These start many processes, so their names do not match what `npm test` runs.
export default defineConfig({
  test: { ...common, include: ["test/cli/*.slow.ts"] },
});
