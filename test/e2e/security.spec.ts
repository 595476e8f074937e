import { once } from 'node:events';
import { writeFileSync } from 'node:fs';
import { createServer } from 'node:http';
import { join } from 'node:path';
import { pathToFileURL } from 'node:url';
import sharp from 'sharp';
import { OUT } from '../../scripts/checkout.mjs';
import { previewUrl } from '../../shared/review.ts';
import { worded } from '../support/worded.ts';
import { expect, test as base } from './support/app.ts';
import { firstGroupFiles, request } from './support/requests.ts';

/** A local web server that notes every connection. */
const test = base.extend<{ server: { url: string; connections: number } }>({
  // eslint-disable-next-line no-empty-pattern -- Playwright reads a fixture's needs from this pattern.
  server: async ({}, use) => {
    const http = createServer((_request, response) => response.end()).listen(0, '127.0.0.1');
    await once(http, 'listening');
    const server = { url: `http://127.0.0.1:${http.address().port}/`, connections: 0 };
    http.on('connection', () => server.connections++);
    await use(server);
    http.close();
  },
});

function widthOfImage(page, url) {
  return page.evaluate(async (src) => {
    const image = Object.assign(new Image(), { src });
    return image.decode().then(
      () => image.naturalWidth,
      () => 0,
    );
  }, url);
}

test('the page is sandboxed, and has the bridge and nothing of Node', async ({ app }) => {
  const preferences = await app.electron.evaluate(({ BrowserWindow }) =>
    BrowserWindow.getAllWindows()[0].webContents.getLastWebPreferences(),
  );
  expect(preferences).toMatchObject({
    sandbox: true,
    contextIsolation: true,
    nodeIntegration: false,
    webviewTag: false,
  });
  expect(
    await app.page.evaluate(() => ['require', 'process', 'Buffer'].filter((name) => name in window)),
  ).toEqual([]);
  expect(await app.page.evaluate(() => Object.keys(window.twinsift).sort())).toEqual([
    'on',
    'pathOfDropped',
    'platform',
    'request',
  ]);
});

test('inline scripts and styles have no effect', async ({ app }) => {
  const effects = await app.page.evaluate(() => {
    const add = (tag, textContent) =>
      document.head.append(Object.assign(document.createElement(tag), { textContent }));
    add('script', 'window.ran = true');
    add('style', 'body { opacity: 0.5 }');
    return { ran: 'ran' in window, opacity: getComputedStyle(document.body).opacity };
  });
  expect(effects).toEqual({ ran: false, opacity: '1' });
  await expect
    .poll(() => app.errors.filter((error) => /Content Security Policy/.test(error)).length)
    .toBeGreaterThan(1);
  app.errors.length = 0;
});

test('nothing reaches the network, navigates or opens a window', async ({ app, server }) => {
  const fromSession = await app.electron.evaluate(
    ({ net }, url) => net.fetch(url).then(() => 'sent', String),
    server.url,
  );
  expect(fromSession).toContain('ERR_BLOCKED_BY_CLIENT');
  expect(
    await app.page.evaluate(
      (url) =>
        fetch(url).then(
          () => 'sent',
          () => 'refused',
        ),
      server.url,
    ),
  ).toBe('refused');
  expect(await app.page.evaluate((url) => window.open(url), server.url)).toBeNull();
  await expect.poll(() => app.errors.join()).toContain('Content Security Policy');

  const prevented = await app.electron.evaluate(({ BrowserWindow }, url) => {
    const { webContents } = BrowserWindow.getAllWindows()[0];
    void webContents.executeJavaScript(`location.href = ${JSON.stringify(url)}`);
    return new Promise((resolve) =>
      webContents.once('will-frame-navigate', (event) => resolve(event.defaultPrevented)),
    );
  }, server.url);
  expect(prevented).toBe(true);
  expect(app.electron.windows().map((page) => page.url())).toEqual(['twinsift://app/']);
  expect(server.connections).toBe(0);
  app.errors.length = 0;
});

test('permissions are denied', async ({ app }) => {
  const states = await app.page.evaluate(() =>
    Promise.all([
      Notification.requestPermission(),
      ...['camera', 'geolocation', 'clipboard-read'].map(
        async (name) => (await navigator.permissions.query({ name })).state,
      ),
    ]),
  );
  expect(states).toEqual(['denied', 'denied', 'denied', 'denied']);
});

test('requests outside the contract are refused', async ({ app }) => {
  for (const name of ['write-report', 'file-path', 'close', 'constructor']) {
    await expect(request(app, name, { fileId: 1 })).rejects.toThrow('There is no such request.');
  }
  for (const argument of [undefined, { fileId: '1' }, { fileId: -1 }, { fileId: 1, path: 'a.jpg' }]) {
    await expect(request(app, 'open-file', argument)).rejects.toThrow(
      'The request "open-file" is not valid.',
    );
  }
});

test('another window gets no answers, even with the same page and preload', async ({ app }) => {
  const answer = await app.electron.evaluate(
    async ({ BrowserWindow }, preload) => {
      const other = new BrowserWindow({ show: false, webPreferences: { preload } });
      await other.loadURL('twinsift://app/');
      const message = await other.webContents.executeJavaScript(
        "twinsift.request('list-scans').catch((error) => error.message)",
      );
      other.destroy();
      return message;
    },
    join(OUT, 'preload/index.cjs'),
  );
  expect(worded(answer)).toBe("Only Twinsift's own page may make requests.");
});

test('a picture can be loaded by its id, and never by its path', async ({ launch, folder }) => {
  const picture = await sharp({ create: { width: 640, height: 480, channels: 3, background: 'teal' } })
    .png()
    .toBuffer();
  for (const name of ['a.png', 'b.png']) writeFileSync(join(folder, name), picture);
  const app = await launch({ args: [folder] });
  const [file] = await firstGroupFiles(app);

  expect(await widthOfImage(app.page, previewUrl(file.id, 'thumbnail'))).toBe(320);
  expect(app.errors).toEqual([]);
  for (const url of [
    previewUrl(999_999, 'thumbnail'),
    `twinsift-preview://thumbnail${file.path}`,
    `twinsift://app/assets/${encodeURIComponent('../'.repeat(20) + file.path)}`,
    pathToFileURL(file.path).href,
  ]) {
    expect(await widthOfImage(app.page, url), url).toBe(0);
  }
  await expect.poll(() => app.errors.join()).toContain('file://');
  app.errors.length = 0;
});
