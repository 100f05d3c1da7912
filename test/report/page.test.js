import { pathToFileURL } from 'node:url';
import { expect, test } from 'vitest';
import { describeInBrowser } from '../support/browser.js';
import { createProject } from '../support/project.js';
import { MARKUP, STORED, finding, findingWith, reportOf, step } from './samples.js';

describeInBrowser('the HTML page', (newPage) => {
  async function open(report, options) {
    const project = createProject({ 'report.json': report });
    expect((await project.nantrace(['report', 'report.json', '--html', 'page.html'])).code).toBe(0);
    const page = Object.assign(await newPage(options), { requests: [] });
    page.on('request', (request) => page.requests.push(request.url()));
    await page.goto(pathToFileURL(project.path('page.html')).href);
    return page;
  }

  test('holds all of a stored report, and loads nothing', async () => {
    const page = await open(STORED);
    for (const [index, { origin, operands, hints, excerpt, stack, trail }] of JSON.parse(STORED).findings.entries()) {
      const card = page.locator('.finding').nth(index);
      const text = await card.textContent();
      const parts = [
        ...operands.map(({ value }) => value),
        ...hints,
        ...excerpt.lines.map((line) => line.trim()),
        ...stack.map(({ file }) => file),
      ];
      for (const part of parts) expect(text).toContain(part);
      expect(await card.locator('mark').allTextContents()).toEqual(origin.expression.split('\n').map((line) => line.trim()));
      expect((await card.locator('.stop code').allTextContents()).slice(1)).toEqual(trail.map(({ expression }) => expression));
    }
    expect(await page.locator('.gap').allInnerTexts()).toEqual(['5 steps not recorded']);
    expect(page.requests).toHaveLength(1);
    expect(page.logs).toEqual([]);
  });

  test('ranks findings that have only the required fields, and draws the trail from birth to leak', async () => {
    const trail = [step('spread', 7), step('check', 8), step('leak', 9, { file: 'src/view.js' })];
    const page = await open(reportOf(finding({ line: 1, status: 'handled' }), finding({ line: 2 }), finding({ line: 3, trail })));
    expect(await page.locator('h1').innerText()).toBe('2 NaN origins');
    expect(await page.locator('.reach').allInnerTexts()).toEqual(['leaked', 'unchecked', 'handled']);
    expect(await page.locator('mark').first().innerText()).toBe('price * qty');
    const shapes = await page
      .locator('.trail .shape')
      .evaluateAll((all) => all.map((shape) => [shape.classList[1], shape.getBoundingClientRect().top]));
    expect(shapes.map(([kind]) => kind)).toEqual(['birth', 'spread', 'check', 'leak']);
    for (const index of [1, 2, 3]) expect(shapes[index][1]).toBeGreaterThan(shapes[index - 1][1]);
  });

  test('puts what fails nothing at the end, by its reason', async () => {
    const findings = [finding({ line: 1, status: 'handled' }), finding({ line: 2, accepted: true })];
    const page = await open(
      JSON.stringify({ version: 1, findings, contained: [finding({ line: 3, status: 'handled', contained: true })] }),
    );
    expect(await page.locator('h1, h2').allInnerTexts()).toEqual([
      'No new NaN',
      'In the baseline',
      'Handled by the program',
      'Stayed inside packages',
    ]);
    expect(await page.locator('.reach').allInnerTexts()).toEqual(['accepted', 'handled', 'contained']);
  });

  test('shows markup in any field as text', async () => {
    const { sample, fields } = findingWith(MARKUP);
    const page = await open(reportOf(sample), { bypassCSP: true });
    const text = await page.locator('main').textContent();
    for (const field of fields) expect(text).toContain(`${field}=${MARKUP}`);
    expect(await page.locator('img, script').count()).toBe(0);
    expect(await page.title()).toBe('1 NaN origin · nantrace');
  });

  test('follows the colour scheme, and fits long text on a narrow screen', async () => {
    const page = await open(reportOf(findingWith('w'.repeat(300)).sample), { viewport: { width: 360, height: 640 } });
    const isLight = (property) => page.evaluate((name) => getComputedStyle(document.documentElement)[name].match(/\d+/)[0] > 128, property);
    expect([await isLight('backgroundColor'), await isLight('color')]).toEqual([true, false]);
    await page.emulateMedia({ colorScheme: 'dark' });
    expect([await isLight('backgroundColor'), await isLight('color')]).toEqual([false, true]);
    expect(await page.evaluate(() => document.documentElement.scrollWidth)).toBe(360);
  });

  test('says so when there is nothing to show', async () => {
    expect(await (await open(reportOf())).locator('h1').innerText()).toBe('No unhandled NaN');
  });
});
