import { lstat, open } from 'node:fs/promises';
import { basename, dirname } from 'node:path';
import { setTimeout } from 'node:timers/promises';
import { clipboard, shell } from 'electron';
import { extensionOf, kindByName } from '../../shared/media.ts';
import { hasStrayBytes, pathText } from '../../shared/path-text.ts';
import { reason, type Reason } from '../../shared/reason.ts';
import { reasonOf, UserError } from '../engine/base/errors.ts';
import { toNative } from '../engine/base/paths.ts';

// To the system, "open" also means "run". No list of what runs is ever whole, so this lists what does not.
const DOCUMENTS = ['pdf', 'txt', 'md', 'rtf', 'epub', 'docx', 'xlsx', 'pptx', 'odt', 'ods', 'odp', 'srt'];
/** Scripts, ELF, Windows and Mach-O programs, and launchers: some desktops go by content, not by name. */
const PROGRAM = /^(#!|.ELF|MZ|[\xce\xcf]\xfa\xed\xfe|\xca\xfe\xba\xbe)|\[Desktop Entry\]/;
/** On Linux the answer may come only when the viewer is closed. A failure comes well before this. */
const OPEN_WAIT_MS = 3000;

/** Opens media and documents in their usual program. Anything else is shown in its folder. */
export async function openFile(path: string): Promise<void> {
  if (hasStrayBytes(path)) {
    throw new UserError(reason('path-not-passable'));
  }
  const harmless = await isHarmless(path).catch((error: unknown) => cannot('open', path, reasonOf(error)));
  if (harmless) await handOver(path);
  else shell.showItemInFolder(path);
}

export async function showInFolder(path: string): Promise<void> {
  await lstat(toNative(path)).catch((error: unknown) => cannot('show', path, reasonOf(error)));
  if (!hasStrayBytes(path)) return shell.showItemInFolder(path);
  // Electron takes paths as text only, so the nearest folder that text can name has to do.
  let folder = path;
  while (hasStrayBytes(folder)) folder = dirname(folder);
  await handOver(folder);
}

export async function copyPath(path: string): Promise<void> {
  if (hasStrayBytes(path)) throw new UserError(reason('path-not-copyable'));
  await clipboard.writeText(path);
}

async function isHarmless(path: string): Promise<boolean> {
  if (!(await lstat(toNative(path))).isFile()) return false;
  const name = basename(path);
  if (kindByName(name) === 'other' && !DOCUMENTS.includes(extensionOf(name))) return false;
  const file = await open(toNative(path));
  try {
    const { buffer, bytesRead } = await file.read(Buffer.alloc(1024));
    return !PROGRAM.test(buffer.toString('latin1', 0, bytesRead));
  } finally {
    await file.close();
  }
}

async function handOver(path: string): Promise<void> {
  const failure = await Promise.race([shell.openPath(path), setTimeout(OPEN_WAIT_MS, '')]);
  if (failure) cannot('open', path, reason('unexpected', { text: failure }));
}

function cannot(verb: 'open' | 'show', path: string, why: Reason): never {
  throw new UserError(reason(`cannot-${verb}-file`, { name: pathText(basename(path)), reason: why }));
}
