import type { Control } from '../threads/control.ts';
import { createDigester, type Digester } from './digest.ts';
import { fullHash, withOpen } from './hash-file.ts';

let blake3: Digester | undefined;

/** BLAKE3, whichever algorithm the scan uses. */
export const wholeHash = ({ path, size }: { path: string; size: number }, control: Control): string =>
  withOpen(path, (fd) => fullHash((blake3 ??= createDigester('blake3')), fd, size, control));
