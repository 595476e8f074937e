/** The entries of a ZIP. yauzl parses the directory; it checks no CRC, so the data is read here. */
import { isUtf8 } from 'node:buffer';
import { constants } from 'node:fs';
import { crc32, createInflateRaw, inflateRawSync } from 'node:zlib';
import yauzl from 'yauzl';
import { reason, type Reason } from '../../../../shared/reason.ts';
import { Undecodable } from '../../base/errors.ts';
import {
  asFault,
  CUT_OFF,
  DAMAGED,
  inflated,
  INFLATING,
  NOT_A_FILE,
  rangeOf,
  readWhole,
  type Budget,
  type Bytes,
  type Entry,
} from './entry.ts';

const [STORED, DEFLATED] = [0, 8];
const METHODS: Record<number, string> = {
  9: 'Deflate64',
  12: 'bzip2',
  14: 'LZMA',
  93: 'Zstandard',
  95: 'XZ',
  98: 'PPMd',
};
const UTF8_FLAG = 0x800;
const [UNIX, MACOS] = [3, 19];
const LOCAL_HEADER = { signature: 0x04034b50, bytes: 30 };
/** Up to here, setting a stream up costs more than inflating does. */
const SMALL_ENTRY = 512 * 1024;
const BAD_CHECKSUM = reason('member-damaged');

/** What is kept of yauzl's entry, which takes a kilobyte. */
interface Listed extends Omit<Entry, 'chunks'> {
  offset: number;
  packedSize: number;
  method: number;
  crc: number;
}

class Reader extends yauzl.RandomAccessReader {
  readonly bytes: Bytes;

  constructor(bytes: Bytes) {
    super();
    this.bytes = bytes;
  }

  override read(
    to: Buffer,
    at: number,
    length: number,
    from: number,
    done: (error: Error | null) => void,
  ): void {
    readWhole(this.bytes, from, length).then((read) => {
      read.copy(to, at);
      // yauzl's parsers run in here, and one that throws must not leave a rejection unhandled.
      try {
        done(null);
      } catch (error) {
        done(error as Error);
      }
    }, done);
  }
}

/** macOS and Linux write UTF-8 without saying so. Code page 437 is hardly ever valid as that. */
function nameOf({ generalPurposeBitFlag: flags, fileNameRaw: raw, extraFields }: yauzl.Entry): string {
  if (extraFields.length === 0 && isUtf8(raw)) return raw.toString();
  return yauzl.getFileNameLowLevel(
    isUtf8(raw) ? flags | UTF8_FLAG : flags & ~UTF8_FLAG,
    raw,
    extraFields,
    true,
  );
}

function problemOf(entry: yauzl.Entry): Reason | undefined {
  const { compressionMethod: method, versionMadeBy, externalFileAttributes } = entry;
  const type =
    [UNIX, MACOS].includes(versionMadeBy >> 8) && (externalFileAttributes >>> 16) & constants.S_IFMT;
  if (type === constants.S_IFLNK) return NOT_A_FILE;
  if (entry.isEncrypted()) return reason('archive-encrypted');
  if (method === STORED || method === DEFLATED) return undefined;
  return reason('archive-unsupported', { format: METHODS[method] ?? `ZIP/${method}` });
}

function causeOf(error: unknown): Reason {
  const text = error instanceof Error ? error.message : '';
  if (/multi-disk/.test(text)) return reason('archive-split');
  if (/encryption/.test(text)) return reason('archive-encrypted');
  return /signature not found/.test(text) ? CUT_OFF : DAMAGED;
}

/** In the order of their data. Nothing is inflated before the whole has been held against the limits. */
async function list(bytes: Bytes, spend: Budget): Promise<Listed[]> {
  const options = { decodeStrings: false, validateEntrySizes: false, lazyEntries: true };
  const zip = await yauzl.fromRandomAccessReaderPromise(new Reader(bytes), bytes.size, options);
  spend(zip.entryCount, 0);
  const all: Listed[] = [];
  let end = Number(zip.readEntryCursor);
  for await (const entry of zip.eachEntry()) {
    const [name, size] = [nameOf(entry), entry.uncompressedSize];
    end = Number(zip.readEntryCursor);
    if (size === 0 && /[\\/]$/.test(name)) continue;
    spend(0, size);
    all.push({
      name,
      size,
      modified: entry.getLastModDate().getTime(),
      problem: problemOf(entry),
      offset: entry.relativeOffsetOfLocalHeader,
      packedSize: entry.compressedSize,
      method: entry.compressionMethod,
      crc: entry.crc32,
    });
  }
  // A count that is too low would hide the remaining files without a word.
  if ((await readWhole(bytes, end, 4)).toString('latin1') === 'PK\x01\x02') throw new Undecodable(DAMAGED);
  return all.sort((a, b) => a.offset - b.offset);
}

async function startOf(bytes: Bytes, { offset, packedSize }: Listed): Promise<number> {
  const header = await readWhole(bytes, offset, LOCAL_HEADER.bytes);
  const start = offset + LOCAL_HEADER.bytes + header.readUInt16LE(26) + header.readUInt16LE(28);
  if (header.readUInt32LE(0) !== LOCAL_HEADER.signature || start + packedSize > bytes.size)
    throw new Undecodable(BAD_CHECKSUM);
  return start;
}

async function* chunksOf(bytes: Bytes, entry: Listed): AsyncGenerator<Buffer> {
  const { size, packedSize, method } = entry;
  let [length, crc] = [0, 0];
  try {
    const start = await startOf(bytes, entry);
    const chunks =
      method === STORED || packedSize === 0
        ? rangeOf(bytes, start, packedSize)
        : Math.max(size, packedSize) <= SMALL_ENTRY
          ? [inflateRawSync(await readWhole(bytes, start, packedSize), { maxOutputLength: size + 1 })]
          : inflated(rangeOf(bytes, start, packedSize), createInflateRaw(INFLATING));
    for await (const chunk of chunks) {
      if ((length += chunk.length) > size) break;
      if (chunk.length > 0) crc = crc32(chunk, crc);
      yield chunk;
    }
  } catch (error) {
    throw asFault(error, BAD_CHECKSUM);
  }
  if (length !== size || crc !== entry.crc) throw new Undecodable(BAD_CHECKSUM);
}

export async function* zipEntries(bytes: Bytes, spend: Budget): AsyncGenerator<Entry> {
  const all = await list(bytes, spend).catch((error: unknown) => {
    throw asFault(error, causeOf(error));
  });
  // One line says more than one for each of 10,000 members.
  const common = all[0]?.problem;
  if (common && common !== NOT_A_FILE && all.every(({ problem }) => problem === common))
    throw new Undecodable(common);
  for (const entry of all) {
    const inPlace = async (): Promise<Bytes> => {
      const [start, size] = [await startOf(bytes, entry), entry.packedSize];
      return {
        size,
        read: (at, length) =>
          at < size
            ? bytes.read(start + at, Math.min(length, size - at))
            : Promise.reject(new Undecodable(DAMAGED)),
      };
    };
    yield {
      ...entry,
      chunks: () => chunksOf(bytes, entry),
      inPlace: entry.method === STORED ? inPlace : undefined,
    };
  }
}
