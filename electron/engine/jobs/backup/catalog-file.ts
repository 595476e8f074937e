/** A catalog as one file of JSON lines: a head, a line for each file, and a checksum of all those. */
import { createHash } from 'node:crypto';
import { open } from 'node:fs/promises';
import { TextDecoder } from 'node:util';
import { z } from 'zod/mini';
import type { Catalog } from '../../../../shared/backup.ts';
import { pathText } from '../../../../shared/path-text.ts';
import { reason, type Reason } from '../../../../shared/reason.ts';
import type { Control } from '../../base/control.ts';
import { Cancelled, reasonOf, UserError } from '../../base/errors.ts';
import { fromNative, toNative } from '../../base/paths.ts';
import { isoTime } from '../../base/text.ts';
import { pathFields } from '../../report/fields.ts';
import { inChunks } from '../../report/render.ts';
import {
  catalogName,
  entriesOf,
  getCatalog,
  isRepeatedEntry,
  openDraft,
  refuseTakenName,
  streamSnapshot,
  type CatalogEntry,
  type CatalogHead,
} from '../../store/catalogs/catalogs.ts';
import { isDamage, type Store } from '../../store/database.ts';

/** Some seven million files with paths of the usual length. */
export const MAX_CATALOG_BYTES = 2_000_000_000;
/** Room for the longest path, escaped and in base64 too. */
const LONGEST_LINE = 500_000;
/** gzip, zip, xz, zstd, bzip2 and 7z. */
const PACKED = /^(1f8b|504b0304|fd377a58|28b52ffd|425a68|377abcaf)/;

function refuseSize(bytes: number): void {
  if (bytes > MAX_CATALOG_BYTES)
    throw new UserError(reason('catalog-too-large', { gigabytes: MAX_CATALOG_BYTES / 1e9 }));
}

function decoderFor(start: Buffer): TextDecoder {
  const head = start.toString('hex', 0, 4);
  if (PACKED.test(head)) throw new UserError(reason('catalog-compressed'));
  // Windows PowerShell makes UTF-16 of what is redirected to a file.
  if (/^(fffe|7b00)/.test(head)) return new TextDecoder('utf-16le');
  return new TextDecoder(/^(feff|007b)/.test(head) ? 'utf-16be' : 'utf-8');
}

/** Several lines at a time, in bounded memory. Nothing is decompressed, so a small file cannot become a large one. */
async function* readLines(path: string): AsyncGenerator<string[]> {
  const file = await open(toNative(path));
  try {
    refuseSize((await file.stat()).size);
    let decoder: TextDecoder | undefined;
    let [rest, bytes] = ['', 0];
    for await (const chunk of file.createReadStream({ autoClose: false }) as AsyncIterable<Buffer>) {
      // A pipe has no size to ask for.
      refuseSize((bytes += chunk.length));
      const lines = (rest + (decoder ??= decoderFor(chunk)).decode(chunk, { stream: true })).split(
        /\r\n|\n|\r(?!$)/,
      );
      rest = lines.pop() ?? '';
      yield lines;
      if (rest.length > LONGEST_LINE) throw new UserError(reason('catalog-line-too-long'));
    }
    yield [rest + (decoder?.decode() ?? '')];
  } finally {
    await file.close();
  }
}

const CATALOG_FORMAT = 'twinsift-catalog';
const CATALOG_VERSION = 1;

function* linesOf(store: Store, wanted: string): Generator<object> {
  const catalog = getCatalog(store, wanted);
  const { name, root, machine, recorded, files, skipped, volume, place } = catalog;
  yield {
    format: CATALOG_FORMAT,
    version: CATALOG_VERSION,
    hash: 'blake3',
    name,
    root: pathText(root),
    rootBase64: pathFields(root).pathBase64,
    machine,
    recorded: isoTime(recorded),
    files,
    skipped,
    volume,
    place: pathText(place),
    placeBase64: pathFields(place).pathBase64,
  };
  // 64-bit numbers go as text, since most parsers would round them.
  for (const { path, size, hash, inode, mtime, ctime } of entriesOf(store, catalog))
    yield { ...pathFields(path), size, hash, inode: `${inode}`, mtime: `${mtime}`, ctime: `${ctime}` };
}

function* withChecksum(store: Store, name: string): Generator<string> {
  const checksum = createHash('sha256');
  for (const fields of streamSnapshot(store, linesOf(store, name))) {
    const line = `${JSON.stringify(fields)}\n`;
    checksum.update(line);
    yield line;
  }
  yield `${JSON.stringify({ sha256: checksum.digest('hex') })}\n`;
}

export const renderCatalog = (store: Store, name: string): Generator<string> =>
  inChunks(withChecksum(store, name));

const count = z.int().check(z.nonnegative());
const digest = z.string().check(z.regex(/^[0-9a-f]{64}$/));
const base64 = z.optional(z.base64());
const int64 = z.pipe(
  z.string().check(z.regex(/^-?\d{1,19}$/)),
  z.transform((text) => BigInt.asIntN(64, BigInt(text))),
);
const KIND = z.object({ format: z.literal(CATALOG_FORMAT), version: z.int().check(z.positive()) });
const HEAD = z.object({
  hash: z.literal('blake3'),
  name: z.pipe(
    z.string(),
    z.transform((name) => catalogName(name)),
  ),
  root: z.string(),
  rootBase64: base64,
  machine: z.string().check(z.maxLength(1000)),
  recorded: z.iso.datetime(),
  files: count,
  skipped: count,
  volume: z.string().check(z.maxLength(1000)),
  place: z.string(),
  placeBase64: base64,
});
const ENTRY = z.object({
  path: z.string().check(z.minLength(1)),
  pathBase64: base64,
  size: count,
  hash: digest,
  inode: int64,
  mtime: int64,
  ctime: int64,
});
const END = z.object({ sha256: digest });

export interface ImportOptions {
  /** In place of the name in the file. */
  name?: string;
  replace?: boolean;
}

const exactPath = (text: string, bytes?: string): string =>
  bytes === undefined ? text.toWellFormed() : fromNative(Buffer.from(bytes, 'base64'));

function parse<Shape>(schema: z.ZodMiniType<Shape>, line: string, problem: Reason): Shape {
  try {
    return schema.parse(JSON.parse(line));
  } catch {
    throw new UserError(problem);
  }
}

function parseHead(line: string, name?: string): CatalogHead {
  const damaged = line.includes(CATALOG_FORMAT) ? reason('catalog-head-damaged') : reason('not-a-catalog');
  const { version } = parse(KIND, line, damaged);
  if (version > CATALOG_VERSION) throw new UserError(reason('catalog-newer', { version }));
  const { hash: _, rootBase64, placeBase64, ...head } = parse(HEAD, line, damaged);
  return {
    ...head,
    name: name === undefined ? head.name : catalogName(name),
    root: exactPath(head.root, rootBase64),
    place: exactPath(head.place, placeBase64),
    recorded: Date.parse(head.recorded),
    bytes: 0,
  };
}

async function readCatalog(
  store: Store,
  path: string,
  { name, replace = false }: ImportOptions,
  control: Control,
): Promise<Catalog> {
  const draft = openDraft(store);
  const checksum = createHash('sha256');
  let head: CatalogHead | undefined;
  let [number, files, hasEnded] = [0, 0, false];
  for await (const lines of readLines(path)) {
    await control.yieldOrCancel();
    const entries: CatalogEntry[] = [];
    for (const raw of lines) {
      number++;
      const line = raw.trim();
      if (line === '') continue;
      const damaged = reason('catalog-line-damaged', { line: number });
      if (hasEnded) throw new UserError(reason('catalog-past-end', { line: number }));
      if (!head) head = parseHead(line, name);
      else if (files < head.files) {
        const { pathBase64, ...entry } = parse(ENTRY, line, damaged);
        entries.push({ ...entry, path: exactPath(entry.path, pathBase64) });
        head.bytes += entry.size;
        files++;
      } else {
        if (parse(END, line, damaged).sha256 !== checksum.copy().digest('hex'))
          throw new UserError(reason('catalog-checksum-wrong'));
        hasEnded = true;
      }
      checksum.update(`${line}\n`);
    }
    if (head && !replace) refuseTakenName(store, head.name);
    draft.add(entries);
  }
  if (!head) throw new UserError(reason('catalog-empty'));
  if (!hasEnded) throw new UserError(reason('catalog-cut-off'));
  return draft.commit(head, replace);
}

/** Whole or not at all. */
export async function importCatalog(
  store: Store,
  path: string,
  options: ImportOptions,
  control: Control,
): Promise<Catalog> {
  try {
    return await readCatalog(store, path, options, control);
  } catch (error) {
    if (error instanceof Cancelled || isDamage(error)) throw error;
    const why = isRepeatedEntry(error) ? reason('catalog-repeats-file') : reasonOf(error);
    throw new UserError(reason('catalog-not-imported', { path, reason: why }), { cause: error });
  }
}
