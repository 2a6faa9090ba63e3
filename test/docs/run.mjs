// Runs every code sample of the manual in an empty project, and checks its links and quoted results.
import assert from "node:assert/strict";
import { execFileSync, execSync } from "node:child_process";
import {
  existsSync,
  mkdirSync,
  mkdtempSync,
  readdirSync,
  readFileSync,
  rmSync,
  symlinkSync,
  writeFileSync,
} from "node:fs";
import { tmpdir } from "node:os";
import { dirname, join } from "node:path";
import { gzipSync } from "node:zlib";
import MarkdownIt from "markdown-it";
import { hasTag, plainText, ROOT, readNotebook } from "../../workbook/dist/document.js";

const read = (path) => readFileSync(join(ROOT, path), "utf8");
const parse = (page) => new MarkdownIt().parse(read(page), {});
const docs = readdirSync(join(ROOT, "docs")).filter((name) => name.endsWith(".md"));
const pages = [
  "README.md",
  "environment.md",
  "CONTRIBUTING.md",
  "data/README.md",
  ...docs.map((name) => `docs/${name}`),
];
const { scripts, peerDependencies } = JSON.parse(read("package.json"));
const project = mkdtempSync(join(tmpdir(), "orebranch-docs-"));
const write = (name, contents) => writeFileSync(join(project, name), contents);
const node = (...args) =>
  execFileSync(process.execPath, args, { cwd: project, stdio: "pipe", encoding: "utf8" });

/** The package, and the files that the samples take for the reader's own. */
function furnishProject() {
  for (const folder of ["node_modules", "sims"]) mkdirSync(join(project, folder));
  symlinkSync(ROOT, join(project, "node_modules/orebranch"), "junction");
  const blocks = Array.from({ length: 400 }, (_, cell) => [
    cell % 10,
    Math.floor(cell / 10) % 8,
    Math.floor(cell / 80),
  ]);
  const lines = (count) =>
    blocks.map((indices, cell) => [
      ...indices.map((index) => 10 + 20 * index),
      ...Array.from({ length: count }, (_, realization) => ((cell + realization) % 7) / 5),
    ]);
  write("model.csv", ["X,Y,Z,CU_1,CU_2,CU_3,CU_4,CU_5,CU_6", ...lines(6)].join("\n"));
  write("bare.txt", lines(20).join("\n"));
  write("sgsim.out", ["Simulation", 1, "CU", ...lines(1).map((line) => line[3]), ""].join("\n"));
  for (const number of [1, 2])
    write(`sims/real_${number}.csv.gz`, gzipSync(["X,Y,Z,CU", ...lines(1)].join("\n")));
}

function checkCommand(line) {
  const [, script] = /^npm (?:run )?(\S+)/.exec(line) ?? [];
  // CI runs the npm scripts that it can, as steps of their own.
  if (script) return assert(script in scripts, `There is no script "${script}".`);
  assert.match(line, /^orebranch /, "a command that this check cannot run");
  execSync(line.replace("orebranch", `node "${join(ROOT, "dist/cli/main.js")}"`), {
    cwd: project,
    stdio: "pipe",
  });
}

function compile(text) {
  write("sample.mts", text);
  const nodeTypes = ["--types", "node", "--typeRoots", join(ROOT, "node_modules/@types")];
  node(
    join(ROOT, "node_modules/typescript/bin/tsc"),
    "--strict",
    "--skipLibCheck",
    "--module",
    "node16",
    ...nodeTypes,
    "sample.mts",
  );
}

/** Without a Redis, a command can only show that its flags are right, by getting as far as the URL. */
function checkQueueCommand(line) {
  if (line.startsWith("npm install")) {
    for (const [name, range] of Object.entries(peerDependencies))
      assert(line.includes(`${name}@${/\d+/.exec(range)}`), `${line} should name ${name} ${range}`);
  } else assert.throws(() => checkCommand(line.replace(/redis:\S+/, "nowhere")), /This is not a URL/);
}

const CHECKS = {
  "ts queue": compile,
  "sh queue": (text) => text.trim().split("\n").forEach(checkQueueCommand),
  ts(text) {
    compile(text);
    node("sample.mjs");
  },
  sh: (text) => text.trim().split("\n").forEach(checkCommand),
  json: JSON.parse,
  mermaid(text) {
    for (const [folder] of text.matchAll(/\w+\//g))
      assert(existsSync(join(ROOT, "src", folder)), `src/${folder} is missing`);
  },
  "json case"(text) {
    write("case.json", text);
    checkCommand("orebranch solve case.json --effort quick");
  },
  "text summary"(text) {
    const printed = readdirSync(join(ROOT, "notebooks"))
      .filter((name) => name.endsWith(".ipynb"))
      .flatMap((name) => readNotebook(join(ROOT, "notebooks", name)).cells)
      .filter((cell) => hasTag(cell, "summary"))
      .flatMap(({ outputs }) => outputs.flatMap((output) => plainText(output).split("\n")));
    for (const line of text.trimEnd().split("\n"))
      assert(printed.includes(line), `No summary prints "${line}".`);
  },
};

function checkLink(page, link) {
  const [file, anchor] = link.split("#");
  const target = file ? join(dirname(page), file) : page;
  assert(existsSync(join(ROOT, target)), `${page} links to ${link}, which is missing`);
  if (!anchor) return;
  const headings = [...read(target).matchAll(/^#+ (.+)$/gm)].map(([, title]) =>
    title
      .toLowerCase()
      .replace(/[^\w -]/g, "")
      .replaceAll(" ", "-"),
  );
  assert(headings.includes(anchor), `${page} links to ${link}, which is no heading`);
}

try {
  furnishProject();
  for (const page of pages) {
    const tokens = parse(page);
    const links = tokens
      .flatMap(({ children }) => children ?? [])
      .flatMap((token) => token.attrGet("href") ?? token.attrGet("src") ?? []);
    for (const link of links.filter((address) => !/^https?:/.test(address))) checkLink(page, link);
    const samples = tokens.filter(({ type }) => type === "fence");
    for (const { info, content } of samples) {
      assert(info in CHECKS, `${page} has a sample in "${info}", which nothing checks`);
      CHECKS[info](content);
    }
    console.log(`ok  ${page}: ${samples.length} samples, ${links.length} links`);
  }
} finally {
  rmSync(project, { recursive: true, force: true });
}
