// Installs the package into empty projects, from a tarball and from a git URL, and uses it there.
// The git install takes the last commit, not the working tree. The tarball's compares the default case, unless
// another is named: npm run test:package -- teaching
import assert from "node:assert/strict";
import { execSync } from "node:child_process";
import {
  existsSync,
  mkdirSync,
  mkdtempSync,
  readdirSync,
  readFileSync,
  rmSync,
  writeFileSync,
} from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { fileURLToPath, pathToFileURL } from "node:url";

const root = fileURLToPath(new URL("../..", import.meta.url));

/** One program for both module systems: TypeScript turns its imports into `require` in a .cts file. */
const PROGRAM = `import { loadCase, solve } from "orebranch";
import * as core from "orebranch/core";
import { show } from "orebranch/notebook";

// @ts-expect-error: passes only if the package's types are really there
export const misuse = () => loadCase(5);
export const planned = async () => (await core.solve(await loadCase("teaching"), { method: "static" })).plan;
show([{ loadCase: typeof loadCase, solve: typeof solve, core: typeof core.solve }]);
`;

function shell(command, cwd) {
  try {
    return execSync(command, { cwd, encoding: "utf8", stdio: "pipe", timeout: 600_000 });
  } catch (error) {
    throw new Error(`${command} failed:\n${error.stdout}${error.stderr}`);
  }
}

function checkDependencies(project) {
  const { packages } = JSON.parse(readFileSync(join(project, "package-lock.json"), "utf8"));
  for (const [path, { hasInstallScript, dependencies = {} }] of Object.entries(packages)) {
    assert.doesNotMatch(path, /tensorflow|danfojs|tslab/, "a notebook package reached a consumer");
    assert.doesNotMatch(path, /bullmq|ioredis/, "a plain install brought the packages of a queue");
    assert(!hasInstallScript || path === "node_modules/orebranch", `${path} runs an install script`);
    const outside = Object.values(dependencies).filter((range) => /^(https?|git[^:]*):/.test(range));
    assert(path === "" || outside.length === 0, `${path} downloads ${outside}`);
  }
}

function checkContents(project) {
  const installed = join(project, "node_modules/orebranch");
  for (const folder of ["workbook", "dist/notebook/workbook"])
    assert(!existsSync(join(installed, folder)), `${folder}/ reached a consumer`);
  const scripts = readdirSync(join(installed, "dist"), { recursive: true }).filter((file) =>
    file.endsWith(".js"),
  );
  for (const file of scripts) {
    const text = readFileSync(join(installed, "dist", file), "utf8");
    assert.doesNotMatch(text, /(require|import)\("[^"]*\/workbook\//, `${file} imports the workbook`);
  }
}

function checkImports(project) {
  for (const file of ["imports.mts", "requires.cts"]) writeFileSync(join(project, file), PROGRAM);
  const compiler = `node "${join(root, "node_modules/typescript/bin/tsc")}"`;
  const nodeTypes = `--types node --typeRoots "${join(root, "node_modules/@types")}"`;
  shell(`${compiler} --strict --module node16 ${nodeTypes} imports.mts requires.cts`, project);
  for (const file of ["imports.mjs", "requires.cjs"])
    assert.match(shell(`node ${file}`, project), /function +function +function/);
}

function checkCommand(project, bundledCase) {
  const command = `npx --no-install orebranch compare ${bundledCase} --effort quick --out report --json`;
  const { steps } = JSON.parse(shell(command, project));
  assert.equal(steps.filter(({ npv }) => npv.p50 > 0).length, 6, "each of the six plans pays");
  assert.match(readFileSync(join(project, "report/report.html"), "utf8"), /Plotly/);
  assert(existsSync(join(project, "report/plan-dynamic.json")));
  assert(existsSync(join(project, "node_modules/orebranch/data/case.schema.json")));
}

const scratch = mkdtempSync(join(tmpdir(), "orebranch-package-"));
try {
  const tarball = shell(`npm pack --silent --pack-destination "${scratch}"`, root).trim().split("\n").at(-1);
  const commit = shell("git rev-parse HEAD", root).trim();
  const sources = { tarball: join(scratch, tarball), git: `git+${pathToFileURL(root)}#${commit}` };
  for (const [name, source] of Object.entries(sources)) {
    const project = join(scratch, name);
    mkdirSync(project);
    writeFileSync(join(project, "package.json"), '{ "private": true }');
    shell(`npm install --no-audit --no-fund "${source}"`, project);
    checkDependencies(project);
    console.log(`ok  ${name}: installs from the registry alone, without TensorFlow`);
    checkContents(project);
    console.log(`ok  ${name}: neither holds nor imports the workbook`);
    checkImports(project);
    console.log(`ok  ${name}: import and require work, with types`);
    checkCommand(project, name === "git" ? "teaching" : (process.argv[2] ?? ""));
    console.log(`ok  ${name}: orebranch compare writes its report`);
  }
} finally {
  rmSync(scratch, { recursive: true, force: true });
}
