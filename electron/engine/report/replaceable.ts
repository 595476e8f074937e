/** Whether output may take a file's name. One slip after `-o` must not cost a sidecar, a playlist or a note. */
import { open, readdir } from 'node:fs/promises';
import { basename, dirname } from 'node:path';
import { extensionOf, kindByName } from '../../../shared/media.ts';
import { companionsAmong, hintsAtCompanions } from '../clean/companion-names.ts';
import { fromNative, toNative } from '../platform/native-path.ts';

const START_BYTES = 8192;

/** How our reports and catalogs begin, also after a spreadsheet or a formatter has saved them. */
const OWN_STARTS = [
  /^(?:Scan \d+|Backup check), .*, of /,
  /^(?:No scans yet\. |\s*Scan +Started +State )/,
  /^\{\s*"version":\s*\d+,\s*"(?:scan|scans|checked)":/,
  /^\{"format":"twinsift-catalog"/,
  /^"?(?:group\W+match\W+keep|status\W+path\W+size|relation\W+a\W+b)\W/,
  /^<!doctype html>[^]*<title>.* · Twinsift<\/title>/,
];
/** A line of the fdupes format, which has no heading. The last one that was read may be cut short. */
const ABSOLUTE_PATH = /^(?:$|\/|\\|[a-z](?::\\|:?$))/i;
const PLAYLISTS = new Set('m3u m3u8 pls xspf wpl asx'.split(' '));

/** Scripts write to such names again and again, and may have filtered or added to what is there. */
const OUTPUT_NAME =
  /\.(?:log|out|tmp)$|^(?:(?:twinsift|out|output|report|results?|dupes|duplicates|missing)[-_ \d]*)+(?:\.(?:txt|json|csv|html?))?$/i;
/** What a script leaves to reserve a name. */
const PLACEHOLDER = /^[a-z]{1,12}\s*$/;

async function startOf(path: string): Promise<string> {
  const file = await open(toNative(path));
  try {
    const { buffer, bytesRead } = await file.read(Buffer.alloc(START_BYTES));
    return buffer.toString('utf8', 0, bytesRead).replace(/^\ufeff/, '');
  } finally {
    await file.close();
  }
}

/** The name of a file that has this one as a companion, or would have. */
async function ownerOf(path: string): Promise<string | undefined> {
  const name = basename(path);
  if (!hintsAtCompanions(name)) return undefined;
  // A drop folder can be written to, though not listed.
  const listed = await readdir(toNative(dirname(path)), 'buffer').catch(() => []);
  const companions = companionsAmong([...new Set([name, ...listed.map(fromNative)])]);
  return [...companions].find(([, own]) => own.some((companion) => companion.name === name))?.[0];
}

export async function checkNewName(path: string): Promise<void> {
  const owner = await ownerOf(path);
  if (owner) throw new Error(`that name would make it a sidecar of ${owner}; choose another`);
}

export async function checkReplaceable(path: string): Promise<void> {
  const name = basename(path);
  const start = await startOf(path);
  // No report holds a zero byte. Pictures, films and databases do, whatever they are called.
  if (kindByName(name) !== 'other' || start.includes('\0'))
    throw new Error('it holds a picture, video, sound or other data that a report must not replace');
  const isBlank = start.length < START_BYTES && start.trim() === '';
  if (isBlank || OWN_STARTS.some((own) => own.test(start))) return;

  const owner = await ownerOf(path);
  if (owner) throw new Error(`it is a sidecar of ${owner}, which a report must not replace`);
  const extension = extensionOf(name);
  const servesMedia = PLAYLISTS.has(extension) || (extension !== 'json' && hintsAtCompanions(name));
  const isOutput =
    OUTPUT_NAME.test(name) ||
    PLACEHOLDER.test(start) ||
    start.split('\n').every((line) => ABSOLUTE_PATH.test(line));
  if (servesMedia || !isOutput)
    throw new Error('it is not a Twinsift report, so a report must not replace it; choose another name');
}
