import assert from "node:assert/strict";
import { existsSync } from "node:fs";
import { basename, join } from "node:path";
import { fileURLToPath, pathToFileURL } from "node:url";

/** Follows the index to every page. Each must draw its charts with no network request, error or dead link. */
export async function checkPages(browser, folder, pageCount, isPartial) {
  const page = await browser.newPage();
  page.setDefaultTimeout(120_000);
  const problems = [];
  page.on("console", (message) => message.type() === "error" && problems.push(message.text()));
  page.on("pageerror", (error) => problems.push(error.message));
  await page.route(/^https?:/, (route) => {
    problems.push(`network request for ${route.request().url()}`);
    return route.abort();
  });
  const targets = (selector) => page.$$eval(selector, (links) => links.map((link) => link.href));

  await page.goto(pathToFileURL(join(folder, "index.html")).href);
  const pages = await targets(".chapters h2 a");
  assert.equal(pages.length, pageCount, "the index lists every notebook");
  assert.deepEqual(problems, [], "index.html");

  for (const url of pages) {
    await page.goto(url);
    await page.waitForFunction(() => !document.querySelector(".chart:not(:has(.main-svg))"));
    // Time for a late request or error. Playwright's "networkidle" sometimes never comes on a file's page.
    await page.waitForTimeout(1000);
    const charts = await page.locator(".chart").count();
    assert(charts > 0, `${url} has charts`);
    const files = (await targets("a[href]"))
      .filter((link) => link.startsWith("file:"))
      .map((link) => fileURLToPath(link));
    // A page of a notebook that was not chosen is missing on purpose.
    const isUnchosen = (file) => isPartial && file.endsWith(".html");
    problems.push(
      ...files.filter((file) => !existsSync(file) && !isUnchosen(file)).map((file) => `dead link to ${file}`),
    );
    assert.deepEqual(problems, [], `${url}: ${problems.join("; ")}`);
    console.log(`ok  ${basename(url)}: offline, ${charts} interactive charts`);
  }
  await page.close();
}
