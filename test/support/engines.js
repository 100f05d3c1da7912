// Chromium and Firefox behind one interface. Playwright drives only its own build of Firefox, so this is Puppeteer.
import { existsSync } from 'node:fs';
import { delimiter, join } from 'node:path';
import puppeteer from 'puppeteer-core';
import { afterAll, beforeAll, describe, onTestFinished } from 'vitest';
import { LAUNCH_OPTIONS } from './browser.js';

const firefox = ['firefox-esr', 'firefox']
  .flatMap((name) => (process.env.PATH ?? '').split(delimiter).map((folder) => join(folder, name)))
  .find(existsSync);

const ENGINES = {
  Chromium: { ...LAUNCH_OPTIONS, args: [...LAUNCH_OPTIONS.args, ...(process.getuid?.() === 0 ? ['--no-sandbox'] : [])] },
  Firefox: { browser: 'firefox', executablePath: firefox },
};

/** A `describe` for each browser. `body` gets `newPage()`, as from `describeInBrowser`. */
export function describeInEachBrowser(name, body) {
  for (const [engine, options] of Object.entries(ENGINES)) {
    const skips = !options.executablePath && process.env.NANTRACE_REQUIRE_BROWSER !== '1';
    if (skips) process.stderr.write(`Skipped the tests "${name}" in ${engine}, which is not on PATH\n`);
    describe.skipIf(skips)(`${name}, in ${engine}`, () => {
      let browser;
      beforeAll(
        async () =>
          void (browser = await puppeteer.launch({ ...options, defaultViewport: { width: 1280, height: 720 }, timeout: 100_000 })),
      );
      afterAll(() => browser?.close());
      body(async () => {
        const page = Object.assign(await browser.newPage(), { logs: [] });
        onTestFinished(() => page.close());
        page.on('console', (message) => page.logs.push(message.text()));
        page.on('pageerror', (error) => page.logs.push(`Uncaught ${error}`));
        return page;
      }, engine);
    });
  }
}

/** The elements that a selector finds, in the overlay's shadow root too. All but `count` wait for one. */
export function find(page, selector) {
  const piercing = `pierce/${selector}`;
  const nth = async (index) => (await page.waitForSelector(piercing), (await page.$$(piercing))[index]);
  return {
    nth,
    count: async () => (await page.$$(piercing)).length,
    waitFor: (options) => page.waitForSelector(piercing, options),
    click: () => page.locator(piercing).click(),
    isVisible: async () => (await nth(0)).isVisible(),
    innerText: async () => (await nth(0)).evaluate((element) => element.innerText),
    textContent: async () => (await nth(0)).evaluate((element) => element.textContent),
    getAttribute: async (name) => (await nth(0)).evaluate((element, key) => element.getAttribute(key), name),
  };
}
