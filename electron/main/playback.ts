/** Answers a player's request for a file, or for a range of its bytes. */
import { constants, open, stat } from 'node:fs/promises';
import { toNative } from '../engine/base/paths.ts';

const CHUNK = 512 * 1024;

/** `end` is exclusive. Null when the range lies outside the file, or is not a single range of bytes. */
function rangeOf(header: string, size: number): { start: number; end: number } | null {
  const [, first, last] = /^bytes=(\d*)-(\d*)$/.exec(header) ?? [];
  if (!first && !last) return null;
  const start = first ? Number(first) : Math.max(0, size - Number(last));
  const end = first && last ? Math.min(size, Number(last) + 1) : size;
  return start < end ? { start, end } : null;
}

/** The file is open only while a chunk is read, so a paused player holds up no clean-up and no drive. */
function streamOf(path: string, start: number, end: number): ReadableStream<Uint8Array> {
  let at = start;
  return new ReadableStream({
    async pull(stream) {
      if (at >= end) return stream.close();
      const file = await open(toNative(path), constants.O_RDONLY | constants.O_NONBLOCK);
      try {
        const chunk = new Uint8Array(Math.min(CHUNK, end - at));
        const { bytesRead } = await file.read(chunk, 0, chunk.length, at);
        if (bytesRead === 0) throw new Error('The file became shorter while it was played.');
        at += bytesRead;
        stream.enqueue(chunk.subarray(0, bytesRead));
      } finally {
        await file.close();
      }
    },
  });
}

export async function playback(path: string, rangeHeader: string | null): Promise<Response> {
  const stats = await stat(toNative(path));
  if (!stats.isFile()) return new Response(null, { status: 404 });
  const { size } = stats;
  const range = rangeHeader === null ? { start: 0, end: size } : rangeOf(rangeHeader, size);
  if (!range) return new Response(null, { status: 416, headers: { 'Content-Range': `bytes */${size}` } });
  const { start, end } = range;
  return new Response(streamOf(path, start, end), {
    status: rangeHeader === null ? 200 : 206,
    headers: {
      // A player goes by the content, and nothing else will take this type.
      'Content-Type': 'application/octet-stream',
      'Content-Length': `${end - start}`,
      ...(rangeHeader !== null && { 'Content-Range': `bytes ${start}-${end - 1}/${size}` }),
      'Accept-Ranges': 'bytes',
      'Content-Security-Policy': "default-src 'none'",
      'Cache-Control': 'no-store',
    },
  });
}
