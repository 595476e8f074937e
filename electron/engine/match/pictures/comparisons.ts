/** Runs the comparisons of pairs of pictures, and keeps their verdicts and alignments, so that none is made twice. */
import { crc32 } from 'node:zlib';
import { reason } from '../../../../shared/reason.ts';
import { drain } from '../../base/control.ts';
import { Cancelled, reasonOf } from '../../base/errors.ts';
import { pathOf, sizeOf, stampOf } from '../../files/file-table.ts';
import type { openDecodePool } from '../../formats/decode/decoder.ts';
import type { OnDisk } from '../../system/job.ts';
import { CTIME, MTIME, SIZE } from '../../system/stat.ts';
import { withFiles, type Known, type MatchContext } from '../matcher.ts';
import { findCandidates, type Candidate } from './candidates.ts';
import type { CloseVerdict, Subject } from './close-look.ts';
import { takeFeatures } from './feature-index.ts';
import type { PictureFacts } from './fingerprint.ts';
import type { RoughVerdict } from './small-copy.ts';

export type Picture = Known<PictureFacts>;
export type Decoders = ReturnType<typeof openDecodePool> & { size: number };

/** `a` comes before `b` in the list of pictures, whose order does not depend on which others are in it. */
export interface Comparison extends RoughVerdict {
  a: number;
  b: number;
  /** Missing until they have had a close look. */
  close?: CloseVerdict | undefined;
}

/** What is cached of a picture, under its own stamp. */
interface Stored {
  /** Pictures that share this have been searched for each other. */
  search?: string;
  /** Its comparisons with earlier pictures, by their ids. */
  pairs: Record<string, Omit<Comparison, 'a' | 'b'>>;
}

const COMPARISONS_KIND = 'picture comparisons 3';
/** Those with pictures that are not in this scan are kept too, up to this many in all. */
const MOST_STORED = 64;
const PAIRS_PER_BATCH = 100;
/** Pictures looked up in the index between two turns of the event loop. */
const PICTURES_PER_BATCH = 300;

export interface Comparer {
  /** Finds the candidates and aligns their small copies. Returns the pairs that have something in common. */
  roughly(together: Candidate[]): Promise<Comparison[]>;
  /** Aligns the small copies of just these. Returns those that line up. */
  align(pairs: Candidate[]): Promise<Comparison[]>;
  /** Fills in `close`. Each pair needs `rough`. */
  closely(pairs: Comparison[]): Promise<void>;
}

export function openComparer(
  { table, facts, pool, meter, control, skip, members }: MatchContext,
  decoders: Decoders,
  pictures: Picture[],
  body: (file: number) => Uint8Array | undefined,
): Comparer {
  const cache = facts.open<Stored>(COMPARISONS_KIND);
  const fileOf = (picture: number): number => pictures[picture]!.file;
  const idOf = (picture: number): string =>
    [
      crc32(pathOf(table, fileOf(picture))),
      ...[SIZE, MTIME, CTIME].map((part) => stampOf(table, fileOf(picture), part)),
    ]
      .map((number) => number.toString(36))
      .join('.');
  const subjectOf = (picture: number): Subject => ({
    id: idOf(picture),
    path: pathOf(table, fileOf(picture)),
    facts: pictures[picture]!.info,
  });
  const stored = pictures.map(({ file }): Stored => {
    const fact = cache.get(file);
    return fact && 'info' in fact ? fact.info : { pairs: {} };
  });
  const save = (picture: number): void => cache.put(fileOf(picture), { info: stored[picture]! });
  function store({ a, b, ...verdict }: Comparison): void {
    const kept = Object.entries(stored[b]!.pairs).slice(-MOST_STORED);
    stored[b]!.pairs = Object.fromEntries([...kept, [idOf(a), verdict]]);
    save(b);
  }

  /** The search that most of the pictures took part in. */
  function largestSearch(): string | undefined {
    const counts = new Map<string, number>();
    for (const { search } of stored) if (search) counts.set(search, (counts.get(search) ?? 0) + 1);
    return [...counts].sort((x, y) => y[1] - x[1])[0]?.[0];
  }

  async function compareSmall(pairs: Candidate[]): Promise<Comparison[]> {
    const needed = new Set(pairs.flatMap(({ a, b }) => [a, b]));
    const bodies = new Map(
      Array.from(needed, (picture) => [picture, body(fileOf(picture)) ?? new Uint8Array()]),
    );
    const verdicts = await pool.run('compare-pictures', { pairs, bodies });
    return pairs.map(({ a, b }, index) => ({ a, b, ...verdicts[index] }));
  }

  async function align(pairs: Candidate[]): Promise<Comparison[]> {
    return pairs.length === 0 ? [] : (await compareSmall(pairs)).filter(({ rough }) => rough);
  }

  async function roughly(together: Candidate[]): Promise<Comparison[]> {
    const keyOf = ({ a, b }: Candidate): number => a * pictures.length + b;
    const shots = new Map(together.map((pair) => [keyOf(pair), pair]));
    const found = new Map<number, Comparison>();
    function keep({ a, b, rough, scene = 0 }: Comparison): void {
      const least = shots.get(keyOf({ a, b }))?.leastScene;
      const isOneScene = least !== undefined && (scene >= least || rough !== undefined);
      if (rough || isOneScene)
        found.set(keyOf({ a, b }), { a, b, rough, scene: isOneScene ? scene : undefined });
    }
    const isKnown = ({ a, b }: Candidate): boolean => idOf(a) in stored[b]!.pairs;
    async function compare(pairs: Candidate[]): Promise<void> {
      await control.yieldOrCancel();
      if (pairs.length === 0) return;
      for (const comparison of await compareSmall(pairs)) {
        if (comparison.rough || shots.has(keyOf(comparison))) store(comparison);
        keep(comparison);
      }
    }
    async function compareAll(source: Iterator<Candidate[], undefined>): Promise<void> {
      let isDone = false;
      await drain(2 * pool.threads, () => {
        if (isDone) return undefined;
        const pairs: Candidate[] = [];
        for (
          let count = 0;
          !isDone && count < PICTURES_PER_BATCH && pairs.length < PAIRS_PER_BATCH;
          count++
        ) {
          const { value = [], done = false } = source.next();
          isDone = done;
          for (const pair of value) if (!isKnown(pair)) pairs.push({ ...shots.get(keyOf(pair)), ...pair });
          if (!done) meter.advance(1);
        }
        return compare(pairs);
      });
    }

    const byId = new Map(pictures.map((_, picture) => [idOf(picture), picture]));
    stored.forEach(({ pairs }, b) => {
      for (const [id, verdict] of Object.entries(pairs)) {
        const a = byId.get(id);
        // A pair with a leader has no score: it was never a candidate.
        if (a !== undefined && a < b && verdict.rough?.score !== 0) keep({ ...verdict, a, b });
      }
    });
    const earlier = largestSearch();
    const isSearched = (picture: number): boolean =>
      earlier !== undefined && stored[picture]!.search === earlier;
    meter.begin('compare-pictures', { files: pictures.length });
    if (!pictures.every((_, picture) => isSearched(picture))) {
      await compareAll(
        findCandidates(...takeFeatures(pictures), (picture) => pictures[picture]!.info.shape, isSearched),
      );
      const search = crypto.randomUUID().slice(-12);
      for (const [picture, own] of stored.entries()) {
        own.search = search;
        save(picture);
        if (picture % 2000 === 0) await control.yieldOrCancel();
      }
    }
    await compareAll(together.map((pair) => [pair]).values());
    return [...found.values()].sort((x, y) => x.b - y.b || x.a - y.a);
  }

  async function lookAt(pair: Comparison, onDisk: OnDisk): Promise<void> {
    await control.yieldOrCancel();
    const [a, b] = [subjectOf(pair.a), subjectOf(pair.b)];
    control.countRead(sizeOf(table, fileOf(pair.a)) + sizeOf(table, fileOf(pair.b)));
    try {
      const outcome = await decoders.run('close-look', {
        a: { ...a, path: onDisk(a.path) },
        b: { ...b, path: onDisk(b.path) },
        guess: pair.rough!.place,
        background: pair.rough!.background,
      });
      if ('failed' in outcome) skip({ a, b }[outcome.failed].path, reason('looks-not-compared', outcome));
      else store(Object.assign(pair, { close: outcome }));
    } catch (error) {
      if (control.isCancelled()) throw new Cancelled();
      skip(b.path, reason('looks-not-compared', { reason: reasonOf(error) }));
    }
    // After a failure nothing is stored, so the next scan tries again.
    pair.close ??= {};
    meter.advance(1);
  }

  async function closely(pairs: Comparison[]): Promise<void> {
    const waiting = pairs.filter((pair) => !(pair.close ??= stored[pair.b]!.pairs[idOf(pair.a)]?.close));
    if (waiting.length === 0) return;
    meter.begin('look-closely', { files: waiting.length });
    const filesOf = ({ a, b }: Comparison): number[] => [fileOf(a), fileOf(b)];
    await withFiles({ table, members }, waiting, { width: decoders.size + 1, filesOf }, lookAt);
  }

  return { roughly, align, closely };
}
