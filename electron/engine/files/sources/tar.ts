/** The entries of a tar or tgz. It has no index, so it is read from its start. */
import { isUtf8 } from 'node:buffer';
import { createGunzip } from 'node:zlib';
import tar from 'tar-stream';
import { reason, type Reason } from '../../../../shared/reason.ts';
import { errorCode, Undecodable } from '../../base/errors.ts';
import { fromWindows1252 } from '../../base/text-encoding.ts';
import {
  asFault,
  budgetFor,
  CUT_OFF,
  DAMAGED,
  DAMAGED_THROUGHOUT,
  inflated,
  INFLATING,
  NOT_A_FILE,
  rangeOf,
  type Budget,
  type Bytes,
  type Entry,
} from './entry.ts';

const BLOCK = 512;

interface Header {
  name: string;
  size: number;
  mtime: Date;
  type: string | null;
  byteOffset: number;
  pax?: Record<string, string> | null;
}

/** The header's bytes are asked for as Latin-1, which keeps each of them. */
function nameOf({ name, pax }: Header): string {
  if (pax?.path) return name;
  const raw = Buffer.from(name, 'latin1');
  return isUtf8(raw) ? raw.toString() : fromWindows1252(raw);
}

function problemOf({ type, pax }: Header): Reason | undefined {
  if (type === null || Object.keys(pax ?? {}).some((key) => key.startsWith('GNU.sparse.')))
    return reason('archive-unsupported', { format: 'GNU tar sparse' });
  return type === 'file' || type === 'contiguous-file' ? undefined : NOT_A_FILE;
}

export async function* tarEntries(bytes: Bytes, spend: Budget, isGzip: boolean): AsyncGenerator<Entry> {
  const extract = tar.extract({ filenameEncoding: 'latin1', allowUnknownFormat: true } as object);
  const damaged = isGzip ? DAMAGED_THROUGHOUT : DAMAGED;
  let failure: unknown;
  let [fed, end] = [0, 0];
  let wake = (): void => {};
  extract.on('drain', () => wake()).on('close', () => wake());

  /** A failure ends the stream and is thrown later, so that the entries before it still come out. */
  async function feed(): Promise<void> {
    const packed = rangeOf(bytes, 0, bytes.size);
    // Padding and long headers belong to no entry.
    const spendOnStream = budgetFor(bytes.size);
    try {
      for await (const chunk of isGzip ? inflated(packed, createGunzip(INFLATING)) : packed) {
        if (extract.destroying) return;
        fed += chunk.length;
        spendOnStream(0, chunk.length);
        if (!extract.write(chunk)) await new Promise<void>((resolve) => (wake = resolve));
      }
    } catch (error) {
      failure = asFault(error, errorCode(error) === 'Z_BUF_ERROR' ? CUT_OFF : damaged);
    }
    if (!extract.destroying) extract.end(undefined);
  }

  const feeding = feed();
  const faultOf = (error: unknown): unknown =>
    failure ??
    asFault(error, error instanceof Error && /end of data/.test(error.message) ? CUT_OFF : damaged);
  try {
    for await (const stream of extract) {
      const header = stream.header as unknown as Header;
      const size = header.type === 'directory' ? 0 : header.size;
      spend(1, size);
      end = header.byteOffset + Math.ceil(size / BLOCK) * BLOCK;
      // One iterator for all, since ending one early would destroy the whole stream.
      const iterator = (stream as AsyncIterable<Buffer>)[Symbol.asyncIterator]();
      let length = 0;
      const chunks = async function* (): AsyncGenerator<Buffer> {
        try {
          for (let next; !(next = await iterator.next()).done;) {
            length += next.value.length;
            yield next.value;
          }
        } catch (error) {
          throw faultOf(error);
        }
        if (length !== size) throw failure ?? new Undecodable(CUT_OFF);
      };
      if (header.type === 'directory') continue;
      const modified = header.pax?.mtime
        ? Math.floor(1000 * Number(header.pax.mtime))
        : header.mtime.getTime();
      yield { name: nameOf(header), size, modified, problem: problemOf(header), chunks };
      if (length < size || size === 0) for await (const chunk of chunks()) void chunk;
      else await iterator.next();
    }
  } catch (error) {
    throw faultOf(error);
  } finally {
    extract.destroy();
    wake();
    await feeding;
  }
  // Without its closing block of zeros, it was cut between two entries.
  if (failure || fed < end + BLOCK) throw failure ?? new Undecodable(CUT_OFF);
}
