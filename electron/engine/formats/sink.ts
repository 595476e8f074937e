/** Where a parser puts what it finds. Every byte of a file is payload, a tag, padding or mere structure. */
import { reason } from '../../../shared/reason.ts';
import { UserError } from '../base/errors.ts';
import { createDigester, type Digester } from '../system/digest.ts';
import { damaged, lengthOf, partOf, type Ranges, type Reader } from './reader.ts';
import { isPadding, sizeShown, tagOf, type Tag } from './tags.ts';

export interface Stream {
  /** Something that decoding depends on, or a packet. */
  put(value: Buffer | string): void;
  /** Encoded data. How it is divided into ranges makes no difference. */
  data(ranges: Ranges): void;
}

export interface Sink extends Stream {
  /** Only a key that rules files out is wanted: data is sampled, tags are ignored, and a parser may stop early. */
  isQuick: boolean;
  tag(name: string, value: Buffer | string, shown?: string, track?: string): void;
  /** A tag that is ready made. */
  add(tag: Tag): void;
  /** A block of tags. Without `parse`, or if that throws, the block is one tag. */
  block(name: string, start: number, end: number, parse?: TagParser): void;
  parsed(name: string, bytes: Buffer, parse: TagParser): void;
  /** Bytes that nothing accounts for: a tag, unless they are padding. */
  leftover(name: string, ranges: Ranges): void;
  /** A whole stream beside the main one, as a tag. Returns its digest, unless the reading is quick. */
  extra(name: string, write: (stream: Stream) => void): string | undefined;
}

type TagParser = (bytes: Buffer) => Iterable<Tag>;

/** False for a variant of the format that the parser does not know. Throws for a damaged file. */
export type Parser = (reader: Reader, sink: Sink) => boolean;

export const AFTER_THE_END = 'Data after the end';
export const LARGEST_BLOCK = 32 * 1024 * 1024;
/** How much a quick parser takes of data whose length it could only learn by reading it all. */
export const QUICK_BYTES = 8 * 1024;
const CHUNK = 256 * 1024;
const SAMPLE = 64;
const MOST_TAGS_IN_BLOCK = 1000;
const MOST_TAGS = 10_000;

function* chunksOf(reader: Reader, ranges: Ranges): Generator<Buffer> {
  for (let index = 0; index < ranges.length; index += 2)
    for (let at = ranges[index]!, end = ranges[index + 1]!; at < end; at += CHUNK)
      yield reader.read(at, Math.min(CHUNK, end - at));
}

function streamInto(digester: Digester, reader: Reader, isQuick: boolean): Stream & { length: number } {
  const stream = {
    length: 0,
    put(value: Buffer | string): void {
      const bytes = typeof value === 'string' ? Buffer.from(value) : value;
      digester.update(Buffer.from(`p${bytes.length}:`));
      digester.update(bytes);
    },
    data(ranges: Ranges): void {
      const length = lengthOf(ranges);
      if (
        length > reader.size ||
        ranges.some((at, index) => at > reader.size || at < (index % 2 ? ranges[index - 1]! : 0))
      )
        throw damaged();
      stream.length += length;
      digester.update(Buffer.from(`d${length}:`));
      const taken = isQuick ? partOf(ranges, Math.floor(length / 2), SAMPLE) : ranges;
      for (const chunk of chunksOf(reader, taken)) digester.update(chunk);
    },
  };
  return stream;
}

function parseAll(bytes: Buffer, parse: TagParser): Tag[] | undefined {
  const tags: Tag[] = [];
  try {
    for (const tag of parse(bytes)) if (tags.push(tag) > MOST_TAGS_IN_BLOCK) return undefined;
    return tags;
  } catch {
    return undefined;
  }
}

let digesters: [main: Digester, side: Digester] | undefined;

/** One at a time in each thread. */
export function openSink(reader: Reader, isQuick: boolean): Sink & { tags: Tag[]; digest(): string } {
  const [main, side] = (digesters ??= [createDigester('blake3'), createDigester('blake3')]);
  main.reset();
  const tags: Tag[] = [];
  function add(tag: Tag): void {
    if (tags.push(tag) > MOST_TAGS) throw new UserError(reason('too-many-parts'));
  }
  const sink: ReturnType<typeof openSink> = {
    ...streamInto(main, reader, isQuick),
    isQuick,
    tags,
    digest: () => main.hex(),
    add(tag) {
      if (!isQuick) add(tag);
    },
    tag(name, value, shown, track) {
      if (!isQuick) add({ ...tagOf(name, value, shown), ...(track && { track }) });
    },
    parsed(name, bytes, parse) {
      if (!isQuick) (parseAll(bytes, parse) ?? [tagOf(name, bytes)]).forEach(add);
    },
    block(name, start, end, parse) {
      if (end > reader.size || end < start) throw damaged();
      if (isQuick) return;
      if (end - start > LARGEST_BLOCK) sink.extra(name, (stream) => stream.data([start, end]));
      else if (parse) sink.parsed(name, reader.read(start, end - start), parse);
      else sink.tag(name, reader.read(start, end - start));
    },
    leftover(name, ranges) {
      if (isQuick) return;
      for (const chunk of chunksOf(reader, ranges))
        if (!isPadding(chunk)) return void sink.extra(name, (stream) => stream.data(ranges));
    },
    extra(name, write) {
      if (isQuick) return undefined;
      side.reset();
      const stream = streamInto(side, reader, false);
      write(stream);
      const digest = side.hex();
      sink.tag(name, digest, sizeShown(stream.length));
      return digest;
    },
  };
  return sink;
}
