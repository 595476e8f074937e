import { expect, test } from 'vitest';
import german from '../../shared/messages/languages/de.json' with { type: 'json' };
import { openCli } from '../support/cli.ts';
import { writeTree } from '../support/scratch.ts';

test('only --language translates, and never what programs read', async () => {
  const { cwd, run, runWith } = openCli();
  writeTree(cwd, { 'photos/a.jpg': 'same'.repeat(400), 'photos/b.jpg': 'same'.repeat(400) });
  const plain = await runWith({ LANGUAGE: 'de', LANG: 'de_DE.UTF-8' }, 'scan', 'photos');
  expect(plain.stdout).toContain('Nothing has been removed');
  const report = async (format: string, ...more: string[]) =>
    (await run('report', '-f', format, ...more)).stdout;
  for (const format of ['json', 'csv', 'fdupes']) {
    const [english, other] = await Promise.all([report(format), report(format, '--language=de')]);
    expect([other, english.includes('b.jpg')]).toEqual([english, true]);
  }
  const [html, unknown] = await Promise.all([
    report('html', '--language', 'de'),
    run('--language', 'xx', 'history'),
  ]);
  for (const text of ['<html lang="de">', german['page.files'], '1,6 kB']) expect(html).toContain(text);
  expect([unknown.status, unknown.stderr]).toEqual([
    2,
    expect.stringContaining('de, en, es, fr, ja, pt-BR, zh-CN'),
  ]);
});
