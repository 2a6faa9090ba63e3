// Writes data/case.schema.json, by which editors complete and check case files. Run it with `npm run schema`.
import { writeFileSync } from "node:fs";
import { createRequire } from "node:module";
import { fileURLToPath } from "node:url";

const require = createRequire(import.meta.url);
const { z } = require("zod");
const { caseSchema } = require("../dist/case/schema.js");

/** The input side, where a field with a default may be left out. Draft 7 is the one that every editor reads. */
export const caseJsonSchema = () => ({
  title: "orebranch case",
  ...z.toJSONSchema(caseSchema, { io: "input", target: "draft-7" }),
});

if (process.argv[1] === fileURLToPath(import.meta.url))
  writeFileSync(new URL("../data/case.schema.json", import.meta.url), JSON.stringify(caseJsonSchema()));
