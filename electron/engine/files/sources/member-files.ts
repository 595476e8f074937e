/** Members as temporary files, for previews. Requests that wait for one archive share a pass over it. */
import { lstat } from 'node:fs/promises';
import { setTimeout } from 'node:timers/promises';
import { createControl } from '../../base/control.ts';
import { Cancelled } from '../../base/errors.ts';
import { toNative } from '../../base/paths.ts';
import { fetchMembers } from './members.ts';
import { openSpool } from './spool.ts';

export interface MemberFiles {
  use<Result>(archive: string, path: string, work: (copy: string) => Promise<Result>): Promise<Result>;
  close(): Promise<void>;
}

/** A screenful of requests arrives within this time. */
const GATHER_MS = 25;
/** Beyond this, the copies that were used longest ago go. The last stays in any case, since it may be playing. */
const KEPT_BYTES = 256 * 1024 ** 2;

interface Copy {
  file: PromiseWithResolvers<string>;
  path?: string;
  size: number;
  users: number;
}

export function openMemberFiles(dataDir: string): MemberFiles {
  const spool = openSpool(dataDir);
  const control = createControl();
  /** By the archive's stamp and the member's path. */
  const copies = new Map<string, Copy>();
  const waiting = new Map<string, [path: string, Copy][]>();
  const passes = new Set<Promise<void>>();

  function trim(): void {
    let bytes = [...copies.values()].reduce((sum, { size }) => sum + size, 0);
    for (const [key, { path, size, users }] of [...copies].slice(0, -1)) {
      if (bytes <= KEPT_BYTES) return;
      if (users > 0 || !path) continue;
      spool.remove(path);
      copies.delete(key);
      bytes -= size;
    }
  }

  async function fetch(archive: string, requests: [string, Copy][]): Promise<void> {
    const wanted = new Map(requests);
    try {
      for await (const { path, chunks } of fetchMembers(archive, wanted.keys(), { spool, control })) {
        const copy = wanted.get(path)!;
        try {
          copy.path = await spool.write(path, chunks());
          copy.size = (await lstat(toNative(copy.path))).size;
          copy.file.resolve(copy.path);
        } catch (error) {
          copy.file.reject(error);
        }
      }
    } catch {
      // It was closed.
    }
    for (const [, { file }] of requests) file.reject(new Cancelled());
  }

  async function serve(archive: string, requests: [string, Copy][]): Promise<void> {
    await setTimeout(GATHER_MS);
    while (requests.length > 0) await fetch(archive, requests.splice(0));
    waiting.delete(archive);
  }

  function request(archive: string, path: string): Copy {
    const copy = { file: Promise.withResolvers<string>(), size: 0, users: 0 };
    const requests = waiting.get(archive) ?? [];
    requests.push([path, copy]);
    if (!waiting.has(archive)) {
      waiting.set(archive, requests);
      const pass = serve(archive, requests).finally(() => passes.delete(pass));
      passes.add(pass);
    }
    return copy;
  }

  return {
    async use(archive, path, work) {
      const { size, mtimeMs, ctimeMs } = await lstat(toNative(archive));
      const key = [size, mtimeMs, ctimeMs, path].join();
      const copy = copies.get(key) ?? request(archive, path);
      copies.delete(key);
      copies.set(key, copy);
      copy.users++;
      try {
        return await work(await copy.file.promise);
      } finally {
        copy.users--;
        if (!copy.path) copies.delete(key);
        trim();
      }
    },
    async close() {
      control.cancel();
      await Promise.all(passes);
      spool.close();
    },
  };
}
