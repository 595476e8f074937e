import { expect, test } from 'vitest';
import { UserError } from '../../../electron/engine/base/errors.ts';
import { LONG_CALLS } from '../../../electron/main/work/endings.ts';
import { watchWork } from '../../../electron/main/work/watch-work.ts';

const scan = { id: 1, started: 5, state: 'running', summary: { groups: 0, files: 3 } };

function watch() {
  const seen = { activity: null, endings: [], answers: [] };
  const call = () => new Promise((resolve, reject) => seen.answers.push({ resolve, reject }));
  const signs = {
    show: (activity) => (seen.activity = activity),
    ended: (title, { state, text }) => seen.endings.push(`${title} ${state}: ${text}`),
  };
  return { seen, ...watchWork({ call }, signs) };
}

const settled = () => new Promise(setImmediate);

test.each(Object.keys(LONG_CALLS))('%s is over when it fails or is cancelled', async (name) => {
  const { seen, engine, hear } = watch();
  for (const reason of ['the disk is full', 'cancelled']) {
    const answer = engine.call(name);
    hear(LONG_CALLS[name].reportsBy, { files: 1, totalFiles: 4, bytes: 0, totalBytes: null });
    expect(seen.activity).toMatchObject({ share: 0.25, paused: false });
    seen.answers.pop().reject(new UserError(reason));
    await expect(answer).rejects.toThrow(reason);
    await settled();
    expect(seen.activity).toBeNull();
  }
  expect(seen.endings).toEqual([expect.stringContaining('failed'), expect.stringContaining('stopped')]);
});

test('a scan that ends before its start is answered is over', async () => {
  const { seen, engine, hear } = watch();
  const answer = engine.call('start-scan');
  hear('scan-ended', { ...scan, state: 'done' });
  seen.answers.pop().resolve(scan);
  await answer;
  expect(seen).toMatchObject({ activity: null, endings: ['Scan finished: No duplicates among 3 files.'] });
});

test('other work counts while a scan is paused, and leaves the scan as it was', async () => {
  const { seen, engine, hear } = watch();
  for (const name of ['start-scan', 'pause-scan']) {
    const answer = engine.call(name, { paused: true });
    seen.answers.pop().resolve(scan);
    await answer;
  }
  void engine.call('undo-clean');
  expect(seen.activity.paused).toBe(false);
  seen.answers.pop().resolve({ cancelled: false, files: 2, refused: [{}] });
  await settled();
  expect(seen.activity.paused).toBe(true);
  hear('scan-ended', { ...scan, state: 'cancelled' });
  expect(seen.activity).toBeNull();
  expect(seen.endings[0]).toBe('Undo finished: Undone for 2 files. 1 file left alone.');
});
