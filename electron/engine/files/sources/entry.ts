/** What the reader of each format of archive is given and yields, and the limits that all are held to. */
import { pipeline, Readable, type Transform } from 'node:stream';
import { reason, type Reason } from '../../../../shared/reason.ts';
import { Cancelled, errorCode, Undecodable, UserError } from '../../base/errors.ts';

export interface Bytes {
  size: number;
  /** At least one byte, and at most `length`. */
  read(position: number, length: number): Promise<Buffer>;
}

export interface Entry {
  /** As the archive spells it. It must not be trusted. */
  name: string;
  size: number;
  modified: number;
  /** It is no regular file, or cannot be read. */
  problem?: Reason | undefined;
  /** Good until the next entry is asked for. Throws unless the size and the checksum are right. */
  chunks(): AsyncIterable<Buffer>;
  /** For an entry that is stored as it is. */
  inPlace?: (() => Promise<Bytes>) | undefined;
}

export const CUT_OFF = reason('archive-cut-off');
export const DAMAGED = reason('archive-damaged');
/** A tgz has one checksum for all that it holds, so damage anywhere puts every member in doubt. */
export const DAMAGED_THROUGHOUT = reason('archive-damaged-throughout');
export const NOT_A_FILE = reason('member-not-a-file');

/** A part of a Takeout of 50 GB has some 100,000 entries, and photos and films hardly compress. */
const MOST_ENTRIES = 1_000_000;
const MOST_EXPANSION = 200;
const FREE_BYTES = 256 * 1024 ** 2;

/** Counts what an archive and those inside it hold, and throws once that is too much. */
export type Budget = (entries: number, bytes: number) => void;

export function budgetFor(archiveSize: number): Budget {
  let [entries, bytes] = [0, 0];
  return (moreEntries, moreBytes) => {
    if ((entries += moreEntries) > MOST_ENTRIES)
      throw new Undecodable(reason('archive-too-many-entries', { limit: MOST_ENTRIES }));
    if ((bytes += moreBytes) > FREE_BYTES + MOST_EXPANSION * archiveSize)
      throw new Undecodable(reason('archive-expands-too-far', { limit: MOST_EXPANSION }));
  };
}

/** A parser's complaint becomes `why`. The drive's faults and our own reasons stay as they are. */
export function asFault(error: unknown, why: Reason): unknown {
  const isOwn = error instanceof UserError || error instanceof Cancelled;
  return isOwn || /^E(?!RR_)/.test(errorCode(error)) ? error : new Undecodable(why, { cause: error });
}

export async function* rangeOf(bytes: Bytes, start: number, length: number): AsyncGenerator<Buffer> {
  for (let at = start; at < start + length;) {
    const chunk = await bytes.read(at, start + length - at);
    at += chunk.length;
    yield chunk;
  }
}

export async function readWhole(bytes: Bytes, start: number, length: number): Promise<Buffer> {
  const chunks: Buffer[] = [];
  for await (const chunk of rangeOf(bytes, start, length)) chunks.push(chunk);
  return chunks.length === 1 ? chunks[0]! : Buffer.concat(chunks);
}

/** Each chunk of zlib's costs a trip to another thread, and by default holds only 16 kB. */
export const INFLATING = { chunkSize: 512 * 1024 };

export async function* inflated(source: AsyncIterable<Buffer>, inflater: Transform): AsyncGenerator<Buffer> {
  pipeline(Readable.from(source, { highWaterMark: 1 }), inflater, () => {});
  try {
    yield* inflater as AsyncIterable<Buffer>;
  } catch (error) {
    // What came before the fault is still in the stream's buffer.
    for (let rest; (rest = inflater.read() as Buffer | null);) yield rest;
    throw error;
  }
}
