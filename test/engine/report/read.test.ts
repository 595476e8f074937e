import { truncateSync, writeFileSync } from 'node:fs';
import { join, resolve } from 'node:path';
import { expect, test } from 'vitest';
import {
  commonFolder,
  MAX_REPORT_BYTES,
  readBounded,
  readReport,
  readReportFile,
} from '../../../electron/engine/report/read/report.ts';
import { needs } from '../../support/needs.ts';
import { scratch, writeTree } from '../../support/scratch.ts';
import { bytesOf, groupOf, NOON, resultOf, textOf } from './results.ts';

const read = (report: string | Buffer) => readReport(Buffer.from(report));
const marksIn = async (report: string | Buffer) =>
  (await read(report)).groups.map(({ files }) => files.map(({ path, keep }) => [path, keep]));

const HEADER = 'group,match,keep,path,size\r\n';
const CSV = `${HEADER}1,identical,true,/p/a.jpg,5\r\n1,identical,false,/p/é€.jpg,5\r\n`;
const utf16 = (text: string) => Buffer.from(text, 'utf16le');
const ODD = [
  '/a\nb',
  '/"q", ;=x',
  '/😀 日本',
  '/e\u0301',
  '/stray\udce9',
  "/x;'y",
  '/end ',
  '/what?',
  '/t\tb\r\n',
];

test.each(['json', 'csv'] as const)('a %s report reads back with every odd name exact', async (format) => {
  const { groups } = await read(await bytesOf(resultOf([groupOf(ODD)]), format));
  const files = ODD.map((path, at) => ({
    path,
    keep: at === 0,
    protected: false,
    size: 100,
    modified: NOON,
    changed: NOON + 1,
  }));
  expect(groups).toEqual([{ match: 'identical', files }]);
});

test('JSON carries its roots and protected folders, whatever their bytes', async () => {
  const result = resultOf([]);
  const folders = { roots: [resolve('/r\udce9')], protect: [resolve('/a'), resolve('/p\udcff')] };
  Object.assign(result.scan.options, folders);
  expect(await read(await bytesOf(result, 'json'))).toMatchObject(folders);
});

test.each<[string, string | Buffer]>([
  ['a byte order mark', `\ufeff${CSV}`],
  ['UTF-16LE', utf16(`\ufeff${CSV}`)],
  ['UTF-16BE', utf16(`\ufeff${CSV}`).swap16()],
  ['UTF-16 without a mark', utf16(CSV)],
  ['Windows-1252', Buffer.from(CSV.replace('€', '\x80'), 'latin1')],
  ['one stray byte among UTF-8', Buffer.concat([Buffer.of(0xe9, 10), Buffer.from(CSV)])],
  ['group numbers written in other ways', CSV.replace('1,', '１,').replace('1,', '1.0,')],
  ['semicolons', CSV.replaceAll(',', ';')],
  ['tabs', CSV.replaceAll(',', '\t')],
  ['a sep= line', `sep=:\n${CSV.replaceAll(',', ':')}`],
  ['old Mac line ends', CSV.replaceAll('\n', '')],
  ['WAHR and FALSCH', CSV.replace('true', 'WAHR').replace('false', 'FALSCH')],
  ['x and no', CSV.replace('true', 'x').replace('false', ' No ')],
  ['1 and 0', CSV.replace('true', '1').replace('false', '0')],
  ['a blank keep', CSV.replace('true', '')],
  [
    'a title, blank rows and a total',
    `My "photos, 2020\n\n${CSV.replace('5\r\n', '5\n\n,,,,\n')}Total,,,,10\n`,
  ],
  ['moved columns in another case', 'Path,note,KEEP,Group\n/p/a.jpg,,yes,1\n/p/é€.jpg,old,no,1'],
  ['empty cells between tabs', 'note\tgroup\tkeep\tpath\n\t1\t\t/p/a.jpg\n\t1\t0\t/p/é€.jpg'],
])('a CSV with %s gives the same marks', async (_name, report) => {
  expect(await marksIn(report)).toEqual([
    [
      ['/p/a.jpg', true],
      ['/p/é€.jpg', false],
    ],
  ]);
});

test('sorted rows find their groups again', async () => {
  expect(await marksIn('group,keep,path\n1,0,/b\n2,0,/d\n1,1,/a\n2,1,/c')).toEqual([
    [
      ['/b', false],
      ['/a', true],
    ],
    [
      ['/d', false],
      ['/c', true],
    ],
  ]);
});

test('sizes and times that a spreadsheet reformatted are not used', async () => {
  const rows = ['1.23E+09,31/01/2020 12:00', '"1,234",2020-01-31T12:00:00Z', '1.234,43861.5'];
  const { groups } = await read(
    `group,keep,path,size,modified\n${rows.map((row) => `1,1,/a,${row}\n`).join('')}`,
  );
  expect(groups[0]?.files).toEqual(rows.map(() => ({ path: '/a', keep: true, protected: false })));
});

test('a JSON file without keep is kept, and counted', async () => {
  const report = await read('{"groups":[{"files":[{"path":"/a"},{"path":"/b","keep":null}]}]}');
  expect(report).toMatchObject({
    undecided: 2,
    groups: [{ match: 'identical', files: [{ keep: true }, { keep: true }] }],
  });
});

test('names that a code page turned into question marks are read from their exact bytes', async () => {
  const paths = ['/p/日本.jpg', '/p/中国.jpg', '/p/😀.jpg'];
  const saved = (await textOf(resultOf([groupOf(paths)]), 'csv')).slice(1).replace(/[\x80-\uffff]/g, '?');
  expect(await marksIn(saved)).toEqual([paths.map((path, at) => [path, at === 0])]);
});

test('without the exact bytes, a question mark is refused where it could stand for another name', async () => {
  needs('any name');
  const root = writeTree(scratch(), { '日本/a.jpg': '', '??/a.jpg': '', 'why?.jpg': '' });
  await expect(read(`group,keep,path\n1,0,${root}/??/a.jpg`)).rejects.toThrow(/line 2: .* name "日本"/);
  expect(await marksIn(`group,keep,path\n1,0,${root}/why?.jpg`)).toEqual([[[`${root}/why?.jpg`, false]]]);
});

test.each(['/p/cafè.jpg', '/p/café 2.jpg', '/p/cafe.jpg'])(
  'a path edited to %s disagrees with its bytes',
  async (edit) => {
    const report = await textOf(resultOf([groupOf(['/a', '/p/café.jpg'])]), 'csv');
    await expect(read(report.replace('/p/café.jpg', edit))).rejects.toThrow(/line 3: .*clear path_base64/);
  },
);

test.each([
  [`Title\n${HEADER}1,identical,1,"/a\r\nb",5\n\n1,identical,maybe,/b,5`, 'line 6: keep is "maybe"'],
  [`${HEADER}1,identical,0,/a,b.jpg,5`, 'line 2: it has more cells'],
  [`${HEADER}1,identical,0,/a`, 'line 2: the row ends before its "size"'],
  [`${HEADER}1,identical,0,"/a,5\n`, 'line 2: its quotes'],
  [`${HEADER}#N/A,identical,0,/a,5`, 'line 2: group is "#N/A"'],
  [`${HEADER},identical,0,/a,5`, 'line 2: group is empty'],
  [`${HEADER}1,identical,0,,5`, 'line 2: path is empty'],
  [`${HEADER}1,identical,0,a.jpg,5`, 'not absolute'],
  [
    `${HEADER}1,identical,1,/a,5\n1,similar,0,/b,5`,
    'line 3: group 1 is "similar" here, and "identical" on line 2',
  ],
  ['group,keep,path,path_base64\n1,0,/a,#NAME?', 'line 2: path_base64 is damaged'],
  ['group,keep,path,Keep\n', 'line 1: there are two "keep" columns'],
  ['group,match,path\n', 'line 1: there is no "keep" column'],
  ['{"version":2,"groups":[]}', 'newer Twinsift'],
  ['{"version":1,"files":[]}', 'not the report of a scan'],
  ['{"groups":[{"files":[{"path":"/a","keep":"false"}]}]}', 'group 1: file 1: "keep" must be true or false'],
  ['{"groups":[', 'not valid JSON'],
  [' \n', 'it is empty'],
  ['PK\x03\x04\0\0 and the rest of a workbook', 'it is not text'],
])('%j is refused: %s', async (report, message) => {
  await expect(read(report)).rejects.toThrow(message);
});

test.each([
  ['text', 'a text report'],
  ['html', 'an HTML page'],
  ['fdupes', 'an fdupes report'],
] as const)('a %s report is refused by name', async (format, name) => {
  await expect(read(await bytesOf(resultOf([groupOf(['/a', '/b'])]), format))).rejects.toThrow(name);
});

test('a file past the size limit, and endless input, are refused', async () => {
  const path = join(scratch(), 'huge.csv');
  writeFileSync(path, CSV);
  truncateSync(path, MAX_REPORT_BYTES + 1);
  await expect(readReportFile(path)).rejects.toThrow('larger than 250 MB');
  async function* endless() {
    for (const chunk = Buffer.alloc(1 << 20); ;) yield chunk;
  }
  await expect(readBounded(endless())).rejects.toThrow('larger than 250 MB');
});

test('the common folder is a whole name, and never the top of the filesystem', () => {
  expect(commonFolder(['/p/ab/1', '/p/abc/2'].map((path) => resolve(path)))).toBe(resolve('/p'));
  expect(commonFolder(['/p/1', '/q/2'].map((path) => resolve(path)))).toBeUndefined();
});
