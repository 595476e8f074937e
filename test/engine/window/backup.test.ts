import { readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { parse } from 'csv-parse/sync';
import { expect, onTestFinished, test } from 'vitest';
import { toNative } from '../../../electron/engine/base/paths.ts';
import { createService } from '../../../electron/engine/jobs/window/service.ts';
import type { ReportFormat } from '../../../shared/scan.ts';
import { needs } from '../../support/needs.ts';
import { scratch, writeTree } from '../../support/scratch.ts';
import { worded } from '../../support/worded.ts';

test('the window checks, pages, exports in every format, copies and moves catalogs', async () => {
  needs('byte names');
  const root = writeTree(scratch(), {
    'card/<script>;=1': 'one',
    'card/held': 'held',
    'card/two\nlines': 'two',
    'card/.Trashes/a': 'x',
    'drive/a': 'held',
  });
  const at = (name: string) => join(root, name);
  writeFileSync(toNative(at('card/\udcff')), 'odd');
  const service = createService(scratch(), () => {});
  onTestFinished(() => service.close());
  const catalog = await service['add-catalog']({ name: 'Drive', root: at('drive') });
  await service['write-catalog']({ name: 'Drive', path: at('drive.jsonl') });
  await service['remove-catalog']({ name: 'Drive' });
  expect(await service['read-catalog']({ path: at('drive.jsonl') })).toEqual(catalog);
  expect(await service['list-catalogs'](undefined)).toEqual([catalog]);

  const options = { sources: [at('card')], backups: [], catalogs: ['Drive'], versions: true };
  const { id: checkId } = await service['check-backup'](options);
  expect(await service['list-missing']({ checkId, offset: 1, limit: 1 })).toMatchObject({
    total: 3,
    rows: [{ path: at('card/two\nlines') }],
  });
  expect((await service['list-unknown']({ checkId, offset: 0, limit: 9 })).total).toBe(1);
  async function report(format: ReportFormat) {
    await service['write-missing-report']({ checkId, format, path: at('report') });
    return readFileSync(at('report'), 'utf8');
  }
  expect(JSON.parse(await report('json'))).toMatchObject({
    version: 1,
    missing: [{ size: 3 }, { size: 3 }, { pathBase64: expect.any(String) }],
    onlyInCatalog: [
      { path: at('card/held'), catalog: 'Drive', recorded: new Date(catalog.recorded).toISOString() },
    ],
    skipped: [{ reason: 'trash folder' }],
  });
  const rows = parse<Record<string, string>>(await report('csv'), { bom: true, columns: true });
  expect(rows.map(({ status }) => status)).toEqual([
    'missing',
    'missing',
    'missing',
    'not examined',
    'only in catalog',
  ]);
  expect(rows[0].path).toBe(at("card/<script>;'=1"));
  expect(await report('text')).toMatch(
    /two\\nlines.*3 of 4 files.*Only the catalog "Drive" vouches for 1 file\. It was recorded \d{4}/s,
  );
  const html = await report('html');
  expect([html.includes('&#60;script&#62;'), html.includes('<script')]).toEqual([true, false]);
  expect(await report('fdupes')).toBe(`${at('card/<script>;=1')}\n${at('card/\ufffd')}\n`);
  expect(worded(await service['take-notices'](undefined))).toEqual([expect.stringMatching(/line break/)]);

  expect((await service['copy-missing-to']({ checkId, folder: at('out') })).copied).toBe(3);
  const cancelled = expect(service['check-backup'](options)).rejects.toThrow('cancelled');
  await service['cancel-job'](undefined);
  await cancelled;
  expect((await service['list-missing']({ checkId, offset: 0, limit: 1 })).rows[0].copiedTo).toBe(
    at('out/card/<script>;=1'),
  );
});
