/** Puts a hook before each call that this thread makes to `node:fs`, and before each commit to SQLite. */
import fs from 'node:fs';
import { createRequire, syncBuiltinESMExports } from 'node:module';

/** It may throw, in place of the call. If it returns a function, that runs in place of the call. */
export type Hook = (call: string, args: any[]) => unknown;

const CALLS =
  'access chmod chown copyFile fsync futimes link lstat mkdir open read readdir rename rmdir stat unlink writeFile';
let hook: Hook | undefined;

export function withHook<Result>(next: Hook | undefined, work: () => Result): Result {
  const before = hook;
  hook = next;
  try {
    return work();
  } finally {
    hook = before;
  }
}

/** For work that waits. Nothing else may run in this thread meanwhile. */
export async function whileHooked<Result>(next: Hook, work: () => Promise<Result>): Promise<Result> {
  hook = next;
  return work().finally(() => (hook = undefined));
}

function wrap(owner: any, key: string, nameOf: (self: any) => string | false): void {
  const real = owner[key];
  owner[key] = function (this: unknown, ...args: unknown[]) {
    const [current, name] = [hook, hook && nameOf(this)];
    if (!current || !name) return real.apply(this, args);
    // What the hook does, and what one `fs` function asks of another, is not hooked.
    return withHook(undefined, () => {
      const instead = current(name, args);
      return typeof instead === 'function' ? instead() : real.apply(this, args);
    });
  };
}

for (const call of CALLS.split(' ')) wrap(fs, `${call}Sync`, () => call);
for (const call of ['open', 'writeFile']) wrap(fs.promises, call, () => call);
const handle = await fs.promises.open(process.execPath);
wrap(Object.getPrototypeOf(handle), 'sync', () => 'fsync');
await handle.close();
wrap(fs.realpathSync, 'native', () => 'realpath');
// Plans are told of a filesystem that they do not know, so that reflinks are tried on any disk.
const { statfsSync } = fs;
if (process.platform === 'linux') fs.statfsSync = () => statfsSync('/proc');
syncBuiltinESMExports();

const sample = new (createRequire(import.meta.url)('better-sqlite3'))(':memory:');
wrap(
  Object.getPrototypeOf(sample.prepare('SELECT 1')),
  'run',
  ({ source, database }) =>
    (source === 'COMMIT' || (!database.inTransaction && /^(INSERT|UPDATE|DELETE)/.test(source))) && 'commit',
);
sample.close();

export const failure = (code: string) => Object.assign(new Error(code), { code });

/** Where the disk has no reflinks, a plain copy stands in for one. */
export function copyForReflink(call: string, args: unknown[]): void {
  if (call === 'copyFile') args[2] = fs.constants.COPYFILE_EXCL;
}
