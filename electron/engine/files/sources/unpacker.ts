/** Reads listed members again, and lends them as temporary files, a batch at a time. */
import { lstatSync } from 'node:fs';
import { append } from '../../base/collections.ts';
import type { Control } from '../../base/control.ts';
import { Cancelled, reasonOf, UserError } from '../../base/errors.ts';
import { toNative } from '../../base/paths.ts';
import { createDigester } from '../../system/digest.ts';
import type { Members } from '../../system/job.ts';
import { CHANGED, isUnchanged } from '../../system/stat.ts';
import type { ListedMember } from './member-table.ts';
import { fetchMembers } from './members.ts';
import { SpoolFailure, type Spool } from './spool.ts';

export const BATCH = { bytes: 256 * 1024 ** 2, files: 2000 };
/** Copies stay after use up to this much, since look-alikes are needed in several rounds. */
const KEPT = { bytes: 512 * 1024 ** 2, files: 20_000 };

export interface Unpacker extends Members {
  /** With `copy`, a file of the spool that holds it, which is then this one's to remove. */
  add(member: ListedMember, copy?: string): void;
  /** Removes every copy that no task needs. */
  dropCopies(): void;
  /** The same, but for a batch's worth of the latest. */
  trimCopies(): void;
  read(paths: Iterable<string>): AsyncIterable<{ path: string; chunks: AsyncIterable<Buffer> }>;
}

export function checkArchive({ path, stamp }: ListedMember['archive']): void {
  if (!isUnchanged(stamp, 0, lstatSync(toNative(path), { bigint: true }))) throw new UserError(CHANGED);
}

export function openUnpacker(spool: Spool, control: Control): Unpacker {
  const members = new Map<string, ListedMember>();
  /** Oldest first. */
  const copies = new Map<string, string>();
  /** How many waiting or running tasks need each member. */
  const needs = new Map<string, number>();
  let bytes = 0;

  function keep(path: string, copy: string): void {
    if (copies.has(path)) return spool.remove(copy);
    copies.set(path, copy);
    bytes += members.get(path)!.size;
  }

  function trim(most: typeof KEPT): void {
    for (const [path, copy] of copies) {
      if (bytes <= most.bytes && copies.size <= most.files) return;
      if (needs.get(path)) continue;
      spool.remove(copy);
      copies.delete(path);
      bytes -= members.get(path)!.size;
    }
  }

  /** A tar has no checksums, so the hash from the first pass stands in. */
  async function* verified(member: ListedMember, chunks: AsyncIterable<Buffer>): AsyncGenerator<Buffer> {
    checkArchive(member.archive);
    const digester = createDigester('blake3');
    for await (const chunk of chunks) {
      digester.update(chunk);
      yield chunk;
    }
    checkArchive(member.archive);
    if (digester.hex() !== member.hash) throw new UserError(member.problem ?? CHANGED);
  }

  async function* read(paths: Iterable<string>): ReturnType<Unpacker['read']> {
    for (const [archive, own] of Map.groupBy(paths, (path) => members.get(path)!.archive.path))
      for await (const { path, chunks } of fetchMembers(archive, own, { spool, control }))
        yield { path, chunks: verified(members.get(path)!, chunks()) };
  }

  const withFiles: Members['withFiles'] = async (tasks, pathsOf, run) => {
    const all = tasks.map((task) => {
      const paths = [...new Set(pathsOf(task))].filter((path) => members.has(path));
      return { task, paths, lacking: paths.filter((path) => !copies.has(path)) };
    });
    const count = (some: typeof all, change: number): void => {
      for (const { paths } of some)
        for (const path of paths) needs.set(path, (needs.get(path) ?? 0) + change);
    };
    const waitingFor = new Map<string, typeof all>();
    for (const one of all) for (const path of one.lacking) append(waitingFor, path, one);
    const ready = all.filter(({ lacking }) => lacking.length === 0);
    const failures = new Map<string, UserError>();
    let fetched = { bytes: 0, files: 0 };

    function onDisk(path: string): string {
      const failure = failures.get(path);
      if (failure) throw failure;
      return copies.get(path) ?? path;
    }

    async function runReady(): Promise<void> {
      const batch = ready.splice(0);
      if (batch.length > 0)
        await run(
          batch.map(({ task }) => task),
          onDisk,
        );
      count(batch, -1);
      fetched = { bytes: 0, files: 0 };
      trim(KEPT);
    }

    count(all, 1);
    for await (const { path, chunks } of read(waitingFor.keys())) {
      try {
        keep(path, await spool.write(path, chunks));
      } catch (error) {
        if (error instanceof Cancelled || error instanceof SpoolFailure) throw error;
        failures.set(path, new UserError(reasonOf(error)));
      }
      for (const one of waitingFor.get(path)!) {
        one.lacking = one.lacking.filter((other) => other !== path);
        if (one.lacking.length === 0) ready.push(one);
      }
      fetched.bytes += members.get(path)!.size;
      if (++fetched.files >= BATCH.files || fetched.bytes >= BATCH.bytes) await runReady();
    }
    await runReady();
  };

  return {
    add(member, copy) {
      members.set(member.path, member);
      if (copy) keep(member.path, copy);
    },
    dropCopies: () => trim({ bytes: 0, files: 0 }),
    trimCopies: () => trim(BATCH),
    checkUnchanged: (path) => checkArchive(members.get(path)!.archive),
    archiveOf: (path) => members.get(path)?.archive.path,
    read,
    withFiles,
  };
}
