import assert from "node:assert/strict";
import { existsSync, readdirSync, readFileSync } from "node:fs";
import { basename, join } from "node:path";
import { pathToFileURL } from "node:url";
import { checkFramedLabs } from "./labs.mjs";

/** Each link of each page must lead to a file of the same folder, so that the folder can be copied anywhere. */
function checkLinks(folder, isPartial) {
  const files = readdirSync(folder).filter((file) => file.endsWith(".html"));
  const textOf = (file) => readFileSync(join(folder, file), "utf8");
  const dead = files.flatMap((file) =>
    [...textOf(file).matchAll(/<(?:a|img) [^>]*?(?:href|src)="(?!\w+:)([^"#]*)(?:#([^"]+))?"/g)]
      .filter(([, target, anchor]) => {
        // A page of a notebook that was not chosen is missing on purpose.
        if (!existsSync(join(folder, target))) return !(isPartial && /^\d\d-/.test(target));
        return target.includes("/") || (anchor && !textOf(target || file).includes(`id="${anchor}"`));
      })
      .map(([link]) => `${file}: ${link}`),
  );
  assert.deepEqual(dead, []);
  console.log(`ok  the links of ${files.length} pages stay within their folder`);
}

/** Follows the index to every page. Each must draw its charts with no network request or error. */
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
  const pages = await targets(".chapters h3 a");
  assert.equal(pages.length, pageCount, "the index lists every notebook");
  assert.deepEqual(problems, [], "index.html");

  for (const url of pages) {
    await page.goto(url);
    await page.waitForFunction(() => !document.querySelector(".chart:not(:has(.main-svg))"));
    // Time for a late request or error. Playwright's "networkidle" sometimes never comes on a file's page.
    await page.waitForTimeout(1000);
    const charts = await page.locator(".chart").count();
    assert(charts > 0, `${url} has charts`);
    const labs = await checkFramedLabs(page);
    assert.deepEqual(problems, [], `${url}: ${problems.join("; ")}`);
    console.log(`ok  ${basename(url)}: offline, ${charts} interactive charts, ${labs} labs`);
  }
  checkLinks(folder, isPartial);
  await page.close();
}
