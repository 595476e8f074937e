import { execFile } from 'node:child_process';
import { once } from 'node:events';
import { existsSync } from 'node:fs';
import { createServer } from 'node:http';
import { join } from 'node:path';
import { expect, onTestFinished, test } from 'vitest';
import { ROOT } from '../../scripts/checkout.mjs';
import { npm } from '../../scripts/programs.mjs';
import { needs } from '../support/needs.ts';
import { noise, scratch, writeTree } from '../support/scratch.ts';

const NO_DISPLAY = { DISPLAY: '', WAYLAND_DISPLAY: '', TWINSIFT_OFFLINE_ELECTRON: '' };

function npmStart(cwd, args, extraEnv = {}) {
  const [program, ...rest] = npm('--silent', '--prefix', ROOT, 'start', '--', ...args);
  const env = { ...process.env, ...NO_DISPLAY, TWINSIFT_DATA_DIR: scratch(), ...extraEnv };
  return new Promise((resolve) =>
    execFile(program, rest, { cwd, env }, (error, stdout, stderr) =>
      resolve({ status: error?.code ?? 0, stdout, stderr }),
    ),
  );
}

const twoCopies = () => writeTree(scratch(), { 'pics/a.jpg': noise(1, 500), 'pics/b.jpg': noise(1, 500) });

test('without a display, a folder named from where the user stands is scanned in the terminal', async () => {
  needs('no display');
  const folder = twoCopies();
  const { status, stdout, stderr } = await npmStart(folder, ['pics']);
  expect(stderr).toContain('no display');
  expect(stdout).toContain(join(folder, 'pics/a.jpg'));
  expect(stdout).toContain(join(folder, 'pics/b.jpg'));
  expect(status).toBe(0);
});

test('without a display or a folder, a sample library is scanned', async () => {
  needs('no display');
  const { status, stdout, stderr } = await npmStart(scratch(), []);
  expect(stderr).toContain('sample library');
  expect(stdout).toMatch(/Sample library\/.*\.jpg/i);
  expect(status).toBe(0);
});

test('a missing folder is a bad call, with no stack trace', async () => {
  needs('no display');
  const { status, stderr } = await npmStart(scratch(), ['nowhere']);
  expect(stderr).toContain('nowhere');
  expect(stderr).not.toMatch(/^\s+at /m);
  expect(status).toBe(2);
});

test('when Electron is out of reach, it says why and scans in the terminal', async () => {
  needs('no display');
  const mirror = createServer((_request, response) => response.writeHead(404).end()).listen(0, '127.0.0.1');
  onTestFinished(() => void mirror.close());
  await once(mirror, 'listening');
  const folder = twoCopies();
  const downloaded = existsSync(join(ROOT, 'node_modules/electron/path.txt'));

  const { status, stdout, stderr } = await npmStart(folder, ['pics'], {
    // An Electron that is already here fails instead, as nothing serves this display.
    DISPLAY: ':59999',
    XDG_SESSION_TYPE: 'x11',
    ELECTRON_MIRROR: `http://127.0.0.1:${mirror.address().port}/`,
    ELECTRON_GET_USE_PROXY: '',
    electron_config_cache: scratch(),
  });
  expect(stderr).toMatch(
    downloaded ? /could not open the window/ : /could not be downloaded[^]*TWINSIFT_OFFLINE_ELECTRON=1/,
  );
  expect(stdout).toContain(join(folder, 'pics/b.jpg'));
  expect(status).toBe(0);
});
