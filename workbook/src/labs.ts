// Makes each lab of ../labs into one page that needs no kernel, server or network.
import { readFileSync } from "node:fs";
import { join } from "node:path";
import { escapeHtml } from "../../dist/charts/html";
import { InputError } from "../../dist/core/errors";
import { display } from "../../dist/notebook/display";
import { ROOT } from "./document";

/** By the name of its file, each lab's title. */
export const LABS: Record<string, string> = {
  "cut-off": "Realizations and the cut-off",
  "k-means": "k-means++, step by step",
  annealer: "The annealer at work",
  branching: "Votes, the tree and the NPV",
};

const FOLDER = join(ROOT, "workbook", "labs");

async function scriptOf(name: string): Promise<string> {
  const { build } = await import("rolldown");
  const path = (file: string): string => JSON.stringify(join(FOLDER, file));
  const entry = `import { lab } from ${path(name)}; import { start } from ${path("parts/start")}; start(lab);`;
  const { output } = await build({
    input: "entry",
    plugins: [
      {
        name: "entry",
        resolveId: (id) => (id === "entry" ? id : null),
        load: (id) => (id === "entry" ? entry : null),
      },
    ],
    resolve: { alias: { "node:crypto": join(FOLDER, "parts", "crypto.ts") } },
    platform: "browser",
    write: false,
    output: { format: "iife", minify: true, comments: { legal: true } },
    onwarn(warning) {
      if (warning.code === "UNRESOLVED_IMPORT")
        throw new Error(`A lab cannot use Node's modules. ${warning.message}`);
    },
  });
  return output[0].code.replace(/<(?=\/script|!--)/gi, "\\x3c");
}

/** `header` is HTML that goes above the lab. */
export async function labPage(name: string, header = ""): Promise<string> {
  if (!Object.hasOwn(LABS, name))
    throw new InputError(`There is no lab "${name}". Choose from: ${Object.keys(LABS).join(", ")}.`);
  const title = `Lab: ${escapeHtml(LABS[name])}`;
  return `<!doctype html>
<html lang="en">
<head>
<meta charset="utf-8">
<meta name="viewport" content="width=device-width, initial-scale=1">
<title>${title}</title>
<link rel="icon" href="data:,">
<style>${readFileSync(join(FOLDER, "lab.css"), "utf8")}</style>
</head>
<body>
${header}
<main aria-busy="true">
<h1>${title}</h1>
<p id="introduction">This lab needs JavaScript.</p>
<form></form>
<progress aria-label="Progress"></progress>
<p id="summary" role="status"></p>
<div id="panels"></div>
</main>
<script>${await scriptOf(name)}</script>
</body>
</html>
`;
}

/** Shows a lab under the running cell. Its frame keeps the notebook's styles and keyboard shortcuts out. */
export async function showLab(name: string): Promise<void> {
  const page = (await labPage(name)).replaceAll("&", "&amp;").replaceAll('"', "&quot;");
  const title = `Lab: ${LABS[name]}`;
  const style =
    "box-sizing:border-box;width:100%;max-width:900px;height:600px;border:1px solid #dde2e7;border-radius:6px";
  display(
    {
      "text/html": `<iframe class="lab" title="${escapeHtml(title)}" style="${style}" srcdoc="${page}"></iframe>`,
      "text/plain": `${title}. Run this cell to open it, or see the pages that "npm start" writes.`,
    },
    { lab: name },
  );
}
