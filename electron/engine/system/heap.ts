/**
 * V8's defaults suit a program that runs for hours. A flag holds for the whole process, and voids the compile
 * cache, so only a large scan sets any.
 */
import { createRequire } from 'node:module';

const flags = new Map<string, number | boolean>();

function setFlag(name: string, value: number | boolean): void {
  if (flags.get(name) === value) return;
  flags.set(name, value);
  const text = typeof value === 'number' ? `--${name}=${value}` : `--${value ? '' : 'no-'}${name}`;
  (createRequire(import.meta.url)('node:v8') as typeof import('node:v8')).setFlagsFromString(text);
}

/**
 * Touching new memory for a growing young generation, and optimising code that mostly waits for the system,
 * cost a scan of 100,000 files a tenth of its time. Before version 13, V8 has no Maglev to fall back on.
 */
export function tuneForManyFiles(): void {
  setFlag('semi-space-growth-factor', 1);
  if (Number.parseInt(process.versions.v8) >= 13) setFlag('turbofan', false);
}

/** What follows such a scan needs TurboFan again, matching pictures above all. With V8's defaults the compile cache is valid again. */
export function endTuning(): void {
  if (flags.has('turbofan')) setFlag('turbofan', true);
  if (flags.has('semi-space-growth-factor') && !flags.has('heap-growing-percent'))
    setFlag('semi-space-growth-factor', 2);
}

/** With much memory free, V8 lets its heap grow to several times what is live: 650 MB for a million files. */
export function limitHeapGrowth(): void {
  setFlag('semi-space-growth-factor', 1);
  setFlag('heap-growing-percent', 20);
}
