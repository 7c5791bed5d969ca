import { rmSync } from 'node:fs';
import { pathToFileURL } from 'node:url';
import { describe, expect, it, onTestFinished } from 'vitest';
import { browserTab, lacksBrowser, scratch } from '@headrace/test-support';
import { largeFacts, sampleFacts } from './sample-facts.test-util';
import { siteFiles } from './site-files';

const HOSTILE = `"'></title></script><img src=x onerror=alert(1)>&amp;`;

function written(facts) {
  const files = Object.fromEntries(siteFiles(facts));
  const folder = scratch(files);
  const root = `${pathToFileURL(folder)}/`;
  const pages = Object.keys(files).flatMap((path) => (path.endsWith('.html') ? root + path : []));
  return { folder, root, pages };
}

/** Opens a site from its files. A complaint of the browser fails the test. */
async function open(facts, options = {}) {
  const { folder, root, pages } = written(facts);
  const tab = await browserTab(options);
  const complaints = [];
  const requests = [];
  tab.on('console', (message) => complaints.push(message.text()));
  tab.on('pageerror', (error) => complaints.push(error.message));
  tab.on('request', (request) => requests.push(request.url().replace(root, '')));
  onTestFinished(() => expect(complaints).toEqual([]));
  await tab.goto(`${root}index.html`);
  const status = (text: string) =>
    tab.getByRole('status').getByText(text, { exact: true }).waitFor();
  const search = async (query: string, expected: string) => {
    await tab.keyboard.press('/');
    await tab.keyboard.type(query);
    await status(expected);
  };
  return { tab, folder, root, pages, requests, complaints, search, status };
}

describe.skipIf(lacksBrowser())('in Chromium', () => {
  it('searches from the keyboard, and leads to the column', async () => {
    const { tab, root, requests, search, status } = await open(sampleFacts());
    expect(requests.toSorted()).toEqual(['index.html', 'site.css', 'site.js']);
    const box = tab.getByRole('combobox', { name: 'Search the catalog' });
    const chosen = async () =>
      tab
        .locator(`#${await box.getAttribute('aria-activedescendant')}[aria-selected=true] b`)
        .textContent();

    await search('amount', '2 results');
    expect(await chosen()).toBe('shop.orders.lines.price.amount');
    await tab.keyboard.press('ArrowUp');
    expect(await chosen()).toBe('shop.revenue.amount');
    await tab.keyboard.press('Escape');
    expect([await box.getAttribute('aria-expanded'), await box.inputValue()]).toEqual([
      'false',
      'amount',
    ]);
    await tab.keyboard.press('Escape');
    await tab.keyboard.type('a/b(');
    await status('No results');
    expect(await box.inputValue()).toBe('a/b(');

    await box.fill('amount');
    await tab.keyboard.press('Enter');
    await tab.waitForURL(`${root}tables/shop.orders.html#column-lines.price.amount`);
    expect(await tab.locator('tr:target th').textContent()).toBe('lines.price.amount');

    await search('warehouse knows', '1 result');
    await tab.getByRole('option').click();
    await tab.waitForURL(/#column-lines\.sku$/);
    await tab.getByRole('combobox', { expanded: false }).waitFor();
    const row = await tab.locator('tr:target').boundingBox();
    const bar = await tab.locator('.bar').boundingBox();
    expect(row.y).toBeGreaterThanOrEqual(bar.y + bar.height);
  });

  it('skips to the content, and walks the picture with a visible focus', async () => {
    const { tab, root } = await open(sampleFacts());
    await tab.keyboard.press('Tab');
    expect(await tab.locator(':focus').textContent()).toBe('Skip to the content');
    expect((await tab.locator(':focus').boundingBox()).y).toBeGreaterThanOrEqual(0);
    await tab.keyboard.press('Enter');
    const node = tab
      .getByRole('group', { name: 'Lineage' })
      .getByRole('link', { name: 'pipeline load-orders' });
    const stroke = () =>
      node.locator('rect').evaluate((rect) => getComputedStyle(rect).strokeWidth);
    expect(await stroke()).toBe('1px');
    // Four sections, and two nodes on its left.
    for (let step = 0; step < 7; step++) await tab.keyboard.press('Tab');
    expect(await stroke()).toBe('3px');
    await tab.keyboard.press('Enter');
    await tab.waitForURL(`${root}pipelines/load-orders.html`);
  });

  it('shows hostile names and descriptions as text', async () => {
    const { tab, pages, search } = await open(sampleFacts(HOSTILE));
    for (const page of pages) {
      await tab.goto(page);
      expect(await tab.locator('img, [onerror], script:not([src$="site.js"])').count()).toBe(0);
      expect(await tab.title()).toContain(`acme${HOSTILE}`);
      expect(await tab.locator('main').textContent()).toContain(HOSTILE);
    }
    await search('status <img', '1 result');
    expect(await tab.locator('[role=option] b').textContent()).toBe(
      `shop.orders${HOSTILE}.status${HOSTILE}`,
    );
    await tab.keyboard.press('Enter');
    expect(await tab.locator('tr:target th').textContent()).toBe(`status${HOSTILE}`);
  });

  it('never scrolls sideways on a phone, whether names are long or short', async () => {
    const { tab, pages, search } = await open(sampleFacts(), {
      viewport: { width: 375, height: 667 },
    });
    const long = written(sampleFacts('w'.repeat(200))).pages;
    for (const page of [...long, ...pages]) {
      await tab.goto(page);
      expect(await tab.evaluate(() => document.documentElement.scrollWidth), page).toBe(375);
    }
    for (const [home] of [long, pages]) {
      await tab.goto(home);
      await search('amount', '2 results');
      const { x, width } = await tab.getByRole('listbox').boundingBox();
      expect([x >= 0, x + width <= 375]).toEqual([true, true]);
    }
  });

  it('reads without scripts, and follows the dark scheme', async () => {
    const { tab } = await open(sampleFacts(), { javaScriptEnabled: false, colorScheme: 'dark' });
    expect(await tab.locator('.search').isVisible()).toBe(false);
    await tab.getByRole('link', { name: 'view shop.revenue' }).click();
    expect(await tab.locator('pre').textContent()).toBe(sampleFacts().views[0].view.sql);
    expect(await tab.evaluate(() => getComputedStyle(document.body).backgroundColor)).toBe(
      'rgb(15, 21, 24)',
    );
  });

  it('searches an index of several parts, and says when one is missing', async () => {
    const { tab, folder, requests, complaints, search } = await open(largeFacts(50, 500));
    await search('c499', 'The first 30 of 50 results');
    expect(requests.slice(3)).toEqual(['search/0.js', 'search/1.js', 'search/2.js']);
    rmSync(`${folder}/search/2.js`);
    await tab.reload();
    await search('c499', '40 results. Part of the search index could not be loaded.');
    expect(complaints.splice(0)).toEqual([expect.stringContaining('ERR_FILE_NOT_FOUND')]);
  });
});
