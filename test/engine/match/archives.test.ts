import fs from 'node:fs';
import { join } from 'node:path';
import { buffer } from 'node:stream/consumers';
import { expect, test } from 'vitest';
import { createControl } from '../../../electron/engine/base/control.ts';
import { allFiles, pathOf } from '../../../electron/engine/files/file-table.ts';
import { whileReading } from '../../../electron/engine/jobs/backup/reading.ts';
import { openArchives } from '../../../electron/engine/match/archives.ts';
import { filesOfKinds } from '../../../electron/engine/match/matcher.ts';
import { similarPictures } from '../../../electron/engine/match/pictures/similar-pictures.ts';
import { openFactsCache } from '../../../electron/engine/store/cache/facts.ts';
import { withLibrary } from '../../../electron/engine/store/library.ts';
import { codeOf } from '../../../shared/messages/word.ts';
import { archive } from '../../support/archives.ts';
import { picture } from '../../support/pictures.ts';
import { noise, scratch, writeTree } from '../../support/scratch.ts';
import { nameBelow } from '../../support/slashes.ts';

function site(archives: Record<string, Buffer>) {
  const [root, dataDir] = [writeTree(scratch(), archives), scratch()];
  const paths = Object.keys(archives).map((name) => join(root, name));
  const use = (work, options = {}): Promise<any> =>
    withLibrary(
      dataDir,
      () => {},
      (library) =>
        whileReading(library, { control: createControl() }, async (reading) => {
          const open = await openArchives(reading, paths, { match: 'identical', ...options });
          return Promise.resolve(work(open, reading)).finally(open.close);
        }),
    );
  const contents = () =>
    use(async (open) => {
      const files: Record<string, Buffer> = {};
      for await (const { file, chunks } of open.read(allFiles(open.table).filter((one) => open.hashes[one])))
        files[nameBelow(root, pathOf(open.table, file))] = await buffer(chunks);
      const problems = open.problems.map(({ path, reason }) => [nameBelow(root, path), codeOf(reason)]);
      return { files, problems: Object.fromEntries(problems) };
    });
  return { root, dataDir, paths, use, contents };
}

const FILES = {
  'Fotos /Grüße.jpg': noise(1, 3000),
  [`${'long/'.repeat(30)}日本.mp4`]: noise(2, 1_300_000),
  'empty.txt': Buffer.alloc(0),
  'notes.txt': Buffer.from('words '.repeat(500)),
};
const texts = (files: Record<string, Buffer>, encoding: BufferEncoding = 'utf8', prefix = '') =>
  Object.fromEntries(Object.entries(files).map(([name, bytes]) => [prefix + name, bytes.toString(encoding)]));

test.for(['zip', 'zip64', 'stored', 'tar', 'tgz'] as const)(
  'reads a %s and the archives inside it',
  async (kind) => {
    const name = kind.startsWith('t') ? `a.${kind}` : 'a.zip';
    const deep = archive('zip', { x: 'x' });
    const inner = {
      'in.zip': archive('zip', { 'd/b.jpg': 'b', 'deep.zip': deep }),
      'in.tgz': archive('tgz', { c: 'c' }),
    };
    const { contents, use, dataDir } = site({ [name]: archive(kind, { 'folder/': '', ...inner, ...FILES }) });
    const { files, problems } = await contents();
    const nested = {
      'in.zip/d/b.jpg': Buffer.from('b'),
      'in.zip/deep.zip': deep,
      'in.tgz/c': Buffer.from('c'),
    };
    expect(texts(files, 'base64')).toEqual(texts({ ...FILES, ...nested }, 'base64', `${name}/`));
    expect(problems).toEqual({ [`${name}/in.zip/deep.zip`]: 'archive-nested-too-deep' });
    const again = await use((open, { job }) => [
      open.treePathOf(0),
      new Date(open.modifiedOf(0)).getFullYear(),
      job.control.bytesRead(),
    ]);
    expect(again).toEqual(['d/b.jpg', 2017, 0]);
    expect(fs.readdirSync(join(dataDir, 'unpacked'))).toEqual([]);
  },
);

test('reads old names, and lets no name lead anywhere', async () => {
  const hostile: any = [
    ['../up', '1'],
    ['/root', '2'],
    ['C:\\drive', '3'],
    ['link', '..', { link: true }],
    ['./d\\twice.jpg', '4'],
    ['d/twice.jpg', '5'],
  ];
  const { files, problems } = await site({
    'old.zip': archive('zip', [
      ['Grüße', 'a', { encoding: 'cp437' }],
      ['Café', 'b', { encoding: 'utf-8' }],
      ['Фото', 'c', { encoding: 'cp866', unicodePath: true }],
    ]),
    'a.zip': archive('zip', hostile),
    'a.tar': archive('tar', hostile),
  }).contents();
  const both = (some) =>
    Object.fromEntries(
      ['a.zip', 'a.tar'].flatMap((name) =>
        Object.entries(some).map(([key, value]) => [`${name}/${key}`, value]),
      ),
    );
  expect(texts(files)).toEqual({
    'old.zip/Grüße': 'a',
    'old.zip/Café': 'b',
    'old.zip/Фото': 'c',
    ...both({ 'd/twice.jpg': '4', 'd/twice (2).jpg': '5' }),
  });
  const unsafe = 'member-name-unsafe';
  expect(problems).toEqual(
    both({ '_.._up': unsafe, __root: unsafe, _C__drive: unsafe, link: 'member-not-a-file' }),
  );
});

test('names the cause of each refusal, and keeps what came before a cut', async () => {
  const two = { a: noise(1, 50_000), b: noise(2, 50_000) };
  const flipped = (bytes: Buffer) => ((bytes[70_000] ^= 1), bytes);
  const zeros: any = [['zeros', Buffer.alloc(1e6)]];
  const bomb = archive('zip', zeros);
  bomb.writeUInt32LE(4e9, bomb.lastIndexOf('PK\x01\x02') + 24);
  const { files, problems } = await site({
    'cut.zip': archive('zip', two).subarray(0, 70_000),
    'cut.tgz': archive('tgz', two).subarray(0, 70_000),
    'cut.tar': archive('tar', two).subarray(0, 512 + 50_176),
    'flip.zip': flipped(archive('stored', two)),
    'flip.tgz': flipped(archive('tgz', two)),
    'locked.zip': archive('zip', [['a', 'a', { encrypted: true }]]),
    'mixed.zip': archive('zip', [
      ['a', 'a'],
      ['b', 'b', { method: 12 }],
    ]),
    'bomb.zip': bomb,
    'x.7z': Buffer.from('7z'),
    'rar.zip': Buffer.from('Rar!\x1a\x07'),
  }).contents();
  expect(Object.keys(files)).toEqual(['cut.tgz/a', 'cut.tar/a', 'flip.zip/a', 'mixed.zip/a']);
  expect(problems).toMatchObject({
    'cut.zip': 'archive-cut-off',
    'cut.tgz': 'archive-cut-off',
    'cut.tar': 'archive-cut-off',
    'flip.zip/b': 'member-damaged',
    'flip.tgz': 'archive-damaged-throughout',
    'locked.zip': 'archive-encrypted',
    'mixed.zip/b': 'archive-unsupported',
    'bomb.zip': 'archive-expands-too-far',
    'x.7z': 'archive-unsupported',
    'rar.zip': 'archive-unsupported',
  });
});

test('a member of an archive that has changed is not handed out', async () => {
  const { use, paths } = site({ 'a.tar': archive('tar', { a: 'one' }) });
  await use(async (open) => {
    fs.writeFileSync(paths[0], archive('tar', { a: 'two' }));
    expect.assertions(1);
    for await (const { chunks } of open.read([0])) await expect(buffer(chunks)).rejects.toThrow('changed');
  });
});

test('matchers find look-alikes among members, also from a cached listing', async () => {
  const large = picture(3, 600, 400);
  const { use } = site({
    'a.tgz': archive('tgz', {
      'a.png': await large.clone().png().toBuffer(),
      'b.jpg': await large.resize(300).jpeg().toBuffer(),
    }),
  });
  await use(() => {}, { match: 'similar' });
  const found = await use(
    async ({ table }, { library, job, writes }) => {
      const context = { ...job, table, facts: openFactsCache(library, table, writes, true) };
      const all = [];
      for await (const one of similarPictures.find(
        context,
        filesOfKinds(table, allFiles(table), ['image']),
        undefined,
      ))
        all.push(one);
      return all;
    },
    { match: 'similar' },
  );
  expect(found).toMatchObject([{ members: { length: 2 }, links: [{ level: expect.any(Number) }] }]);
});

test.for(['zip', 'zip64', 'tgz', 'tar'] as const)(
  'a cut or flipped %s gives true bytes, or a named problem',
  async (kind) => {
    const originals = {
      'a.jpg': noise(1, 300),
      'b.txt': Buffer.from('b'.repeat(900)),
      'c.jpg': noise(2, 40),
    };
    const whole = archive(kind, originals).subarray(0, kind === 'tar' ? 4608 : undefined);
    const dice = noise(kind, 800);
    const damaged = Array.from({ length: 200 }, (_, turn): [string, Buffer] => {
      const [bytes, at] = [Buffer.from(whole), dice.readUInt16LE(4 * turn) % whole.length];
      if (turn % 4) bytes[at] ^= 1 << (dice[4 * turn + 2] % 8);
      return [`${turn}.${kind.slice(0, 3)}`, turn % 4 ? bytes : bytes.subarray(0, at)];
    });
    const { files, problems } = await site(Object.fromEntries(damaged)).contents();
    expect(Object.values(problems)).not.toContain('unexpected');
    const isOriginal = (bytes) => Object.values(originals).some((one) => one.equals(bytes));
    for (const [name] of damaged) {
      const own = Object.keys(files).filter((path) => path.startsWith(`${name}/`));
      // A plain tar has no checksum of its content.
      if (kind !== 'tar')
        expect(
          own.every((path) => isOriginal(files[path])),
          name,
        ).toBe(true);
      const isNamed = Object.keys(problems).some((path) => path.split('/')[0] === name);
      expect(own.length === 3 || isNamed, name).toBe(true);
    }
  },
);
