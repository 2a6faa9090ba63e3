import { defineConfig } from "vitest/config";
import { common } from "../../vitest.config.mjs";

// The sweep against exact optima is slow, so its name does not match what `npm test` runs.
export default defineConfig({
  test: { ...common, include: ["test/solver/*.optima.ts"] },
});
