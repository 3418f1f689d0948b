import { once } from 'node:events';
import { createServer, request } from 'node:http';
import type { AddressInfo } from 'node:net';
import { type Browser, type BrowserContextOptions, chromium, type Page } from 'playwright-core';
import { afterAll, beforeAll, describe, expect, onTestFinished, test } from 'vitest';
import { lacks, whereIs } from '../support/needs.ts';
import { createNetwork } from '../support/network.ts';
import { serve, serveSmallFleet, setting, simulate } from './page-support.ts';

const OFFLINE = [
  '--disable-background-networking',
  '--disable-component-update',
  '--disable-sync',
  '--no-pings',
  '--no-proxy-server',
  '--host-resolver-rules=MAP * ~NOTFOUND, EXCLUDE 127.0.0.1',
];

let browser: Browser;

/** Fails the test if the page throws, breaks its CSP, or asks for anything outside its own folder. */
async function open(url: string, options: BrowserContextOptions = {}) {
  const context = await browser.newContext(options);
  const page = await context.newPage();
  const faults: string[] = [];
  const bare = (address: string) => address.replace(/\/\/[^/]*@/, '//').replace(/#.*/, '');
  page.on('pageerror', ({ message }) => faults.push(message));
  page.on(
    'console',
    (line) => /Security Policy|Trusted/.test(line.text()) && faults.push(line.text()),
  );
  page.on(
    'request',
    (asked) => bare(asked.url()).startsWith(bare(url)) || faults.push(asked.url()),
  );
  onTestFinished(async () => {
    await context.close();
    expect(faults).toEqual([]);
  });
  await page.goto(url);
  return page;
}

const sees = (page: Page, selector: string) => expect.poll(() => page.innerText(selector));
const lists = (page: Page) => expect.poll(() => page.locator('.row strong').allTextContents());
const focuses = (page: Page) => expect.poll(() => page.evaluate(() => document.activeElement?.id));

/** Serves `target` under /ops/netkeel/ and nowhere else. */
async function startProxy(target: string) {
  const state = { isUp: true };
  const server = createServer(({ url = '', headers }, response) => {
    const [, path] = /^\/ops\/netkeel(\/.*)/.exec(url) ?? [];
    if (!path || !state.isUp) return void response.writeHead(502).end('<h1>Bad Gateway</h1>');
    request(target + path, { headers }, (answer) =>
      answer.pipe(response.writeHead(answer.statusCode ?? 502, answer.headers)),
    )
      .on('error', () => response.destroy())
      .end();
  });
  await once(server.listen(0, '127.0.0.1'), 'listening');
  onTestFinished(() => server.close().closeAllConnections());
  return { state, url: `http://127.0.0.1:${(server.address() as AddressInfo).port}/ops/netkeel/` };
}

describe.skipIf(lacks('chromium'))('the status page', () => {
  beforeAll(async () => {
    browser = await chromium.launch({ executablePath: whereIs('chromium'), args: OFFLINE });
  });
  afterAll(() => browser.close());

  test('shows the fleet, filters it, and explains a hold and an unknown device', async () => {
    const { url, revision } = await serveSmallFleet();
    const page = await open(url, { permissions: ['clipboard-read', 'clipboard-write'] });
    await sees(page, 'h1').toBe('2 of 4 devices need attention');
    await sees(page, '#revision').toContain(revision.slice(0, 7));
    await lists(page).toEqual(['edge1', 'edge3', 'edge2', 'spare1']);

    await page.getByRole('link', { name: 'Unknown 1' }).click();
    await lists(page).toEqual(['edge3']);
    await page.click('#row-edge3');
    await sees(page, '#device .callout').toMatch(/secret_missing[^]*mislaid/);
    await page.getByRole('link', { name: 'All 4' }).click();
    await page.fill('#search', ' FRR lisbon');
    await lists(page).toEqual(['spare1']);
    await page.reload();
    await lists(page).toEqual(['spare1']);
    await page.fill('#search', '(');
    await page.getByRole('link', { name: 'Show all devices' }).click();

    await page.click('#row-edge1');
    await sees(page, '.differences ul').toMatch(/location\s+Drift\s+− typo\s+\+ ams/);
    await sees(page, '.history').toContain('Drifted 1 time');
    expect(await page.locator('.timeline circle').count()).toBe(1);
    await page.getByRole('button', { name: 'Copy' }).click();
    await expect
      .poll(() => page.evaluate(() => navigator.clipboard.readText()))
      .toBe('netkeel resume edge1 --allow drift');

    await page.goto(`${url}/#device=edge9`);
    await sees(page, '#device').toContain('has no device "edge9"');
  });

  test('keeps the text of devices and of Git as text, even on a narrow screen', async () => {
    const markup = `<img src=x><b>bold</b>&amp;${'wide'.repeat(40)}`;
    const { url, network } = await serveSmallFleet({}, markup);
    const page = await open(`${url}/#device=edge1`, { viewport: { width: 320, height: 640 } });
    const width = () => page.evaluate(() => document.documentElement.scrollWidth);
    await sees(page, '.from').toBe(`− ${markup}`);

    const valid = network.origin.commit({}, markup);
    await sees(page, '.subject').toBe(markup);
    network.declare({ spare1: { platform: 'frr', [markup]: 1 } });
    await sees(page, '#notices').toMatch(/is refused[^]*devices\/spare1\.yaml:2:1[^]*<b>bold<\/b>/);
    await sees(page, '#notices').toContain(`${valid.slice(0, 7)}, stays in force`);
    expect(await page.locator('b, img[src=x]').count()).toBe(0);
    expect(await width()).toBe(320);

    expect(await page.locator('#glance:visible, #search:visible').count()).toBe(0);
    await page.getByRole('link', { name: 'Close' }).click();
    await focuses(page).toBe('row-edge1');
    expect(await width()).toBe(320);
  });

  test('works by keyboard, and an update leaves the reader where they were', async () => {
    const { url, network, edge2 } = await serveSmallFleet();
    const page = await open(url, { viewport: { width: 1200, height: 300 } });
    await lists(page).toHaveLength(4);
    await page.keyboard.type('/edge');
    await lists(page).toEqual(['edge1', 'edge3', 'edge2']);
    await page.keyboard.press('ArrowDown');
    await page.keyboard.press('Enter');
    await focuses(page).toBe('device-name');
    await page.press('summary', 'Enter');
    await page.focus('#row-edge2');
    const place = () =>
      page.evaluate(() => ({
        scroll: [scrollY, document.querySelector('#device')?.scrollTop],
        isOpen: document.querySelector('details')?.open,
        selected: getSelection()?.toString(),
        focus: document.activeElement?.id,
      }));
    await page.evaluate(() => getSelection()?.selectAllChildren(document.querySelector('.from')!));
    const before = await place();
    expect(before).toMatchObject({ isOpen: true, selected: '− typo', focus: 'row-edge2' });
    expect(before.scroll).not.toContain(0);

    network.declare({ edge2: { ...edge2.intent, mode: 'observe', hostname: 'other' } });
    await lists(page).toEqual(['edge1', 'edge2', 'edge3']);
    expect(await place()).toEqual(before);

    await page.keyboard.press('Escape');
    await focuses(page).toBe('row-edge1');
    expect(await page.isVisible('#device')).toBe(false);
  });

  test('follows a rollout to its end', async () => {
    const network = createNetwork({ rollout: { waves: [1, '100%'] } });
    const [edge1, edge2] = [await simulate(network, 'edge1'), await simulate(network, 'edge2')];
    for (const { device } of [edge1, edge2]) device.edit(setting('location', 'old'));
    const gate = new AbortController();
    const opened = once(gate.signal, 'abort');
    const wrap = (work) => {
      const prepare = work.prepare.bind(work);
      work.prepare = async (job) => {
        if (job.device.name === 'edge2') await opened;
        return prepare(job);
      };
      return work;
    };
    const page = await open((await serve(network, {}, { wrap })).url);
    onTestFinished(() => gate.abort());
    await sees(page, 'h1').toBe('The inventory has no devices yet');

    network.declare({ edge1: edge1.intent, edge2: edge2.intent });
    await sees(page, '#rollout').toMatch(/Wave 2 · 1 of 2 verified\s+rollback\/[^]*To go: edge2/);
    gate.abort();
    await sees(page, '#rollout').toBe('');
    await sees(page, 'h1').toBe('2 of 2 devices in sync');
  });

  test('works with a token under a sub-path, and says when it has lost the service', async () => {
    let token = 'sesame';
    const { url, service } = await serveSmallFleet({ httpToken: () => token });
    const proxy = await startProxy(url);
    const page = await open(proxy.url, { httpCredentials: { username: 'me', password: token } });
    await page.click('#row-edge1');
    await sees(page, '.history').toContain('Drift');

    proxy.state.isUp = false;
    await sees(page, '#lost').toMatch(/^Lost contact.*HTTP 502.*What you see is from/);
    await lists(page).toHaveLength(4);
    proxy.state.isUp = true;
    await sees(page, '#contact').toBe('Live');
    await sees(page, '#lost').toBe('');

    token = 'rotated';
    await sees(page, '#lost').toContain('Reload the page');
    const bookmarked = await open(url.replace('//', '//me:rotated@'));
    await lists(bookmarked).toHaveLength(4);
    await service.stop();
    await sees(bookmarked, '#lost').toContain('The service does not answer.');
  });

  test('is dark where the system is', async () => {
    const page = await open((await serve(createNetwork())).url);
    const red = async () => {
      const colour = await page.evaluate(() => getComputedStyle(document.body).backgroundColor);
      return Number(/\d+/.exec(colour));
    };
    expect(await red()).toBeGreaterThan(200);
    await page.emulateMedia({ colorScheme: 'dark' });
    expect(await red()).toBeLessThan(50);
  });

  test('draws a hundred of 5,000 devices, keeps its place among them, and finds any', async () => {
    const network = createNetwork();
    const names = Array.from({ length: 5000 }, (_, index) => `leaf${index + 1}`);
    network.declare(
      Object.fromEntries(names.map((name) => [name, { platform: 'frr', mode: 'off' }])),
    );
    const page = await open((await serve(network, { check: '1h' })).url);
    await sees(page, '#count').toBe('5,000 devices');
    await lists(page).toEqual(names.slice(0, 100));

    await page.click('#more');
    await lists(page).toHaveLength(200);
    await focuses(page).toBe('row-leaf101');
    const height = async () => (await page.locator('#row-leaf101').boundingBox())?.y ?? NaN;
    const before = await height();
    network.declare({ leaf1: { platform: 'none' } });
    await sees(page, '#notices').toContain('is refused');
    expect(Math.abs((await height()) - before)).toBeLessThan(2);

    await page.fill('#search', 'leaf4999');
    await lists(page).toEqual(['leaf4999']);
  });
});
