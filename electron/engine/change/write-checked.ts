/** Writes a copy, and reads it back from the drive. */
import { constants } from 'node:fs';
import { open, type FileHandle } from 'node:fs/promises';
import { reason } from '../../../shared/reason.ts';
import type { Control } from '../base/control.ts';
import { Cancelled, errorCode, UserError } from '../base/errors.ts';
import { toNative } from '../base/paths.ts';
import { createDigester } from '../system/digest.ts';
import type { FileState } from '../system/stat.ts';
import { writeTemporary } from './disk.ts';

declare const WebAssembly: { Memory: new (pages: { initial: number }) => { buffer: ArrayBuffer } };

// A pipe or a link put in a file's place must be neither waited for nor followed. Windows has neither flag.
const READ_ONLY = constants.O_RDONLY | (constants.O_NONBLOCK ?? 0) | (constants.O_NOFOLLOW ?? 0);

/** 1 MiB. Direct reads need memory that starts on a page, and only WebAssembly's is sure to. */
export const createReadBuffer = (): Buffer => Buffer.from(new WebAssembly.Memory({ initial: 16 }).buffer);

export function openForReading(path: string, flags = 0): Promise<FileHandle> {
  return open(toNative(path), READ_ONLY | flags);
}

/** Each chunk is good until the next is asked for. */
export async function* chunksOf(file: FileHandle, buffer: Buffer, control: Control): AsyncGenerator<Buffer> {
  const stats = await file.stat();
  if (!stats.isFile()) throw new UserError(reason('source-not-regular'));
  for (let at = 0; at < stats.size;) {
    if (control.isCancelled()) throw new Cancelled();
    const { bytesRead } = await file.read(buffer, 0, buffer.length, at);
    if (bytesRead === 0) throw new UserError(reason('shorter-than-listed'));
    at += bytesRead;
    yield buffer.subarray(0, bytesRead);
  }
}

/** The hash of what is on the drive, past the system's cache where it allows that. */
export async function readBack(path: string, buffer: Buffer, control: Control): Promise<string> {
  async function hashWith(flags: number): Promise<string> {
    const file = await openForReading(path, flags);
    try {
      const digester = createDigester('blake3');
      for await (const chunk of chunksOf(file, buffer, control)) digester.update(chunk);
      return digester.hex();
    } finally {
      await file.close();
    }
  }
  return hashWith(constants.O_DIRECT ?? 0).catch((error: unknown) => {
    if (errorCode(error) !== 'EINVAL') throw error;
    return hashWith(0);
  });
}

/** Returns the content's BLAKE3 hash. The caller names the file, or discards it. */
export async function writeChecked(
  temporary: string,
  content: AsyncIterable<Buffer> | Iterable<Buffer>,
  like: Pick<FileState, 'mode' | 'atime' | 'mtime'>,
  { buffer, control, advance }: { buffer: Buffer; control: Control; advance: (bytes: number) => void },
): Promise<string> {
  const digester = createDigester('blake3');
  async function* hashed(): AsyncGenerator<Buffer> {
    for await (const chunk of content) {
      digester.update(chunk);
      yield chunk;
      advance(chunk.length);
    }
  }
  await writeTemporary(temporary, hashed(), like);
  const hash = digester.hex();
  if ((await readBack(temporary, buffer, control)) !== hash)
    throw new UserError(reason('copy-read-back-differs'));
  return hash;
}
