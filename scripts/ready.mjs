// Installs and builds whatever is missing or stale. It runs before any package exists, so it uses Node alone.
import { spawnSync } from "node:child_process";
import { createHash } from "node:crypto";
import { existsSync, readdirSync, readFileSync, rmSync, statSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { fileURLToPath } from "node:url";

const root = fileURLToPath(new URL("..", import.meta.url));

/** A hash of names and contents: unlike dates, it survives a checkout and notices a deleted file. */
function fingerprint(paths, hash = createHash("sha256")) {
  for (const path of paths) {
    const full = join(root, path);
    hash.update(path);
    if (statSync(full).isFile()) hash.update(readFileSync(full));
    else {
      const children = readdirSync(full).map((name) => join(path, name));
      fingerprint(children.sort(), hash);
    }
  }
  return hash;
}

/** Does `work` unless `stampPath` records that it was done for these very inputs. */
function whenStale(stampPath, inputs, work) {
  const stamp = join(root, stampPath);
  const current = fingerprint(inputs).digest("hex");
  if (existsSync(stamp) && readFileSync(stamp, "utf8") === current) return;
  work();
  writeFileSync(stamp, current);
}

function runOrExit(what, command, args, options = {}) {
  console.error(`${what}...`);
  const { status, error } = spawnSync(command, args, { cwd: root, stdio: ["ignore", 2, 2], ...options });
  if (status === 0) return;
  console.error(`${what} failed${error ? `: ${error.message}` : ". The messages above say why."}`);
  process.exit(status ?? 1);
}

/** Compiles a folder's src/ into its dist/, which is emptied first so that a deleted file leaves nothing behind. */
function compile(what, folder) {
  rmSync(join(root, folder, "dist"), { recursive: true, force: true });
  runOrExit(what, process.execPath, [join(root, "node_modules/typescript/bin/tsc"), "--project", folder]);
}

const [major, minor] = process.versions.node.split(".").map(Number);
if (!(major > 22 || (major === 22 && minor >= 12) || (major === 20 && minor >= 19))) {
  console.error(
    `orebranch needs Node 20.19, 22.12 or later, and this is ${process.version}. See https://nodejs.org`,
  );
  process.exit(1);
}

// npm calls `prepare` after it has installed the packages, so that script passes --build-only.
if (!process.argv.includes("--build-only")) {
  whenStale("node_modules/.orebranch-installed", ["package-lock.json"], () => {
    // No package here needs its install script. The shell is for Windows, where npm is a batch file.
    const install = "npm install --include=dev --ignore-scripts --no-save --no-audit --no-fund";
    runOrExit("Installing packages", install, [], { shell: true });
  });
}

whenStale("dist/.built", ["src", "tsconfig.json", "package-lock.json"], () => compile("Building", "."));

// Only the scripts that run or read notebooks need the workbook. It imports from dist/, so it is rebuilt whenever
// the library is.
if (process.argv.includes("--workbook")) {
  whenStale("workbook/dist/.built", ["workbook/src", "workbook/tsconfig.json", "dist/.built"], () =>
    compile("Building the workbook", "workbook"),
  );
}
