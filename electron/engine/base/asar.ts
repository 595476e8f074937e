/**
 * Electron's `fs` shows any file named `.asar` as a folder. `process.noAsar` would end that, but the packaged
 * app could then load no more of its own code. So only paths inside the app's archive keep the patched calls.
 */
import { createRequire } from 'node:module';
import { normalize, toNamespacedPath } from 'node:path';
import { fileURLToPath } from 'node:url';

type Call = ((...values: unknown[]) => unknown) & { native?: Call };
type Calls = Record<string, Call | undefined>;

/** Those that Electron patches. Each takes its path first. */
const PATCHED = 'access copyFile cp exists lstat mkdir open opendir readFile readdir realpath stat'.split(
  ' ',
);

/** Each process and thread has its own `fs`, and must call this once. */
export function treatAsarAsFiles(): void {
  if (!process.versions.electron) return;
  const spelt = (path: string): string => toNamespacedPath(normalize(path));
  const ownArchive = /^.*\.asar[\\/]/.exec(spelt(fileURLToPath(import.meta.url)))?.[0];

  function isUsers(path: unknown): boolean {
    const text = Buffer.isBuffer(path) ? path.toString() : path;
    if (typeof text !== 'string' || !/\.asar/i.test(text)) return false;
    return !ownArchive || !spelt(text).startsWith(ownArchive);
  }

  function either(patched: Call, original: Call): Call {
    const call: Call = (...values) => (isUsers(values[0]) ? original : patched)(...values);
    Object.assign(call, patched);
    if (patched.native && original.native) call.native = either(patched.native, original.native);
    return call;
  }

  function reroute(patched: Calls, original: Calls): void {
    for (const name of PATCHED.flatMap((each) => [each, `${each}Sync`])) {
      const [from, to] = [patched[name], original[name]];
      if (from && to) patched[name] = either(from, to);
    }
  }

  const load = createRequire(import.meta.url);
  const [fs, originalFs] = ['node:fs', 'original-fs'].map(
    (name) => load(name) as Calls & { promises: Calls },
  );
  reroute(fs!, originalFs!);
  reroute(fs!.promises, originalFs!.promises);
}
