import { execSync, spawnSync } from "node:child_process";
import { existsSync, readFileSync, writeFileSync } from "node:fs";
import { fileURLToPath } from "node:url";

const here = (name) => fileURLToPath(new URL(name, import.meta.url));

export const PACKAGES = here("node_modules");

/** Installs BullMQ and ioredis in this folder, unless they are there. */
export default function install() {
  if (spawnSync("redis-server", ["--version"]).status !== 0)
    throw new Error("This needs redis-server on the PATH. On Debian: sudo apt install redis-server");
  const [stamp, lock] = [here("node_modules/.installed"), readFileSync(here("package-lock.json"), "utf8")];
  if (existsSync(stamp) && readFileSync(stamp, "utf8") === lock) return;
  execSync("npm ci --ignore-scripts --omit=optional --no-audit --no-fund", {
    cwd: here("."),
    stdio: "inherit",
  });
  writeFileSync(stamp, lock);
}
