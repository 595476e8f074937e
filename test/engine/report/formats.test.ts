import { parse } from 'csv-parse/sync';
import fc from 'fast-check';
import { describe, expect, test } from 'vitest';
import { guardCell, unguardCell } from '../../../electron/engine/report/fields.ts';
import { renderReport } from '../../../electron/engine/report/scan/report.ts';
import { DEFAULT_SCAN_OPTIONS, REPORT_FORMATS } from '../../../shared/scan.ts';
import { bytesOf, groupOf, resultOf, textOf } from './results.ts';

const STRAY = '/photos/caf\udce9.jpg';
const STRAY_BYTES = Buffer.from('/photos/café.jpg', 'latin1');
const ODD = ['/a\nb', '/a"b', '/a,b', '/😀', '/e\u0301', '/-rf', '/=1+1', '/a;=1+1;', '/<script>', '/a\rb'];

describe('JSON', () => {
  test('follows the contract', async () => {
    const result = resultOf([groupOf(['/photos/a.jpg', '/photos/b.jpg'])], [{ path: '/c', reason: 'why' }]);
    const first = { path: '/photos/a.jpg', size: 100, modified: '2020-01-31T12:00:00.000Z', keep: true };
    expect(JSON.parse(await textOf(result, 'json'))).toMatchObject({
      version: 1,
      scan: { id: 7, state: 'done', complete: true },
      roots: ['/photos'],
      hash: 'blake3',
      summary: { files: 2, bytes: 200, groups: 1, reclaimableBytes: 100, bytesRead: 200 },
      groups: [
        {
          match: 'identical',
          kind: 'image',
          hash: '9f2c',
          files: [
            { ...first, protected: false, reason: 'oldest copy', width: 40, height: 30 },
            { keep: false },
          ],
        },
      ],
      skipped: [{ path: '/c', reason: 'why' }],
    });
  });

  test('is whole with nothing to list', async () => {
    expect(JSON.parse(await textOf(resultOf([]), 'json'))).toMatchObject({ groups: [], skipped: [] });
  });

  test('keeps odd names, and gives the bytes of those that are not UTF-8', async () => {
    const options = { ...DEFAULT_SCAN_OPTIONS, roots: [STRAY] };
    const result = resultOf([groupOf(ODD), groupOf([STRAY, '/b'])], [{ path: STRAY, reason: 'why' }], {
      options,
    });
    const text = await textOf(result, 'json');
    const report = JSON.parse(text);
    const fields = { path: '/photos/caf\ufffd.jpg', pathBase64: STRAY_BYTES.toString('base64') };
    expect(report.groups[0].files.map((file: { path: string }) => file.path)).toEqual(ODD);
    expect(report.groups[1].files[0]).toMatchObject(fields);
    expect(report.groups[1].files[1]).not.toHaveProperty('pathBase64');
    expect(report.skipped[0]).toMatchObject(fields);
    expect(report.rootsBase64).toEqual([fields.pathBase64]);
    expect(text).not.toContain('\\udc');
  });

  test('reads groups only as fast as it is itself read', async () => {
    let read = 0;
    function* groups() {
      while (++read < 100_000) yield groupOf(['/a', '/b']);
    }
    await renderReport({ ...resultOf([]), groups }, 'json').next();
    expect(read).toBeLessThan(1000);
  });
});

describe('CSV', () => {
  test('has a byte order mark, CRLF and one row a file, whatever the names', async () => {
    const text = await textOf(resultOf([groupOf(ODD), groupOf([STRAY, '/b'])]), 'csv');
    const rows = parse<Record<string, string>>(text, { bom: true, columns: true });
    expect(text).toMatch(/^\ufeffgroup,match,keep,path,size,[^\n]*\r\n/);
    expect(rows.slice(0, -2).map((row) => unguardCell(row.path ?? ''))).toEqual(ODD);
    expect(rows.at(-2)).toMatchObject({
      group: '2',
      keep: 'true',
      path_base64: STRAY_BYTES.toString('base64'),
    });
    expect(rows.at(-1)).toMatchObject({ keep: 'false', path: '/b', size: '100', path_base64: '' });
  });

  test.each(['=1+1', '+1', '-1', '@SUM(A1)', '\t=1', '\r=1', ' =1', '＝1', 'a;=1', 'a\n=1', 'a;"=1'])(
    'begins no cell with a formula for %j, whichever separator the reader expects',
    async (formula) => {
      const text = await textOf(resultOf([groupOf([`/${formula}`, '/b'], { reason: formula })]), 'csv');
      expect(text.split(/[,;\t\r\n]/).filter((cell) => /^[ "]*[=+\-@＝]/.test(cell))).toEqual([]);
    },
  );

  test('guards any text reversibly', () => {
    const texts = fc.string({ unit: fc.constantFrom(...'\'=+-@;"\t\r\n a') });
    fc.assert(
      fc.property(texts, (text) => void expect(unguardCell(guardCell(text))).toBe(text)),
      { seed: 1, numRuns: 5000 },
    );
  });
});

describe('fdupes lines', () => {
  test('hold the raw bytes of identical groups only', async () => {
    const result = resultOf([groupOf([STRAY, '/b']), { ...groupOf(['/c', '/d']), match: 'similar' }]);
    expect(await bytesOf(result, 'fdupes')).toEqual(Buffer.concat([STRAY_BYTES, Buffer.from('\n/b\n\n')]));
  });

  test('never let a name with a line break pose as another path', async () => {
    const warnings: string[] = [];
    const result = resultOf([groupOf(['/a', '/x\n/thesis', '/b']), groupOf(['/y\r/thesis', '/c'])]);
    expect(await textOf(result, 'fdupes', { warn: (line) => warnings.push(line) })).toBe('/a\n/b\n\n');
    expect(warnings).toHaveLength(2);
  });
});

test.each(['text', 'json', 'csv', 'html'])(
  '%s shows the tags that differ, and who gives a place',
  async (format) => {
    const group = { ...groupOf(['/a', '/b']), match: 'same-content' };
    Object.assign(group.files[1], {
      givesPlace: true,
      tagDifferences: [{ tag: 'Artist', own: '<b>Nina', first: null }],
    });
    const text = await textOf(resultOf([group]), format);
    expect(text).toMatch(format === 'html' ? /Artist.*&(lt|#60);b/ : /Artist.*<b>Nina/);
    expect(text).toMatch(/takes its name|"givesPlace":true|Nina""",true/);
  },
);

describe('text', () => {
  test('shows control characters and stray bytes as escapes', async () => {
    const text = await textOf(resultOf([groupOf(['/a\n\x1b[2J\u202e', STRAY])]), 'text');
    expect(text).toMatch(/keep +\/a\\n\\x1b\[2J\\u202e {2}\(/);
    expect(text).toMatch(/remove +\/photos\/caf\\xe9\.jpg/);
  });

  test('says what was counted and what was skipped', async () => {
    const text = await textOf(resultOf([], [{ path: '/c', reason: 'permission denied' }]), 'text');
    expect(text).toContain('/c  (permission denied)');
    expect(text).toContain(
      '2 empty files, 3 files that are not media, 4 files or folders excluded by name, size or kind, 1 skipped',
    );
    expect(text).toContain('No duplicates found');
  });
});

test.each(['text', 'json', 'csv', 'html'] as const)('%s says when a scan is incomplete', async (format) => {
  const groups = [groupOf(['/a', '/b'])];
  const incomplete = /incomplete|"complete": false/;
  expect(await textOf(resultOf(groups, [], { state: 'cancelled' }), format)).toMatch(incomplete);
  expect(await textOf(resultOf(groups), format)).not.toMatch(incomplete);
});

test.each(REPORT_FORMATS)('%s copes with a file dated beyond the calendar', async (format) => {
  expect(await textOf(resultOf([groupOf(['/far', '/b'], { modified: 9e18 })]), format)).toContain('far');
});
