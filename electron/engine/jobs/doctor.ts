/** Tries out what Twinsift needs of a system, and gathers what a bug report needs. It names none of the user's files. */
import { arch, homedir, release, type } from 'node:os';
import { join } from 'node:path';
import manifest from '../../../package.json' with { type: 'json' };
import { ACTIONS } from '../../../shared/clean.ts';
import type { Diagnosis } from '../../../shared/desktop.ts';
import { word } from '../../../shared/messages/word.ts';
import { reason, type Reason } from '../../../shared/reason.ts';
import { DEFAULT_SCAN_OPTIONS } from '../../../shared/scan.ts';
import type { Caller, Control } from '../base/control.ts';
import { BadCall, Cancelled, checked, reasonOf } from '../base/errors.ts';
import { isWithin } from '../base/paths.ts';
import { isFolder, resolveRoot } from '../files/roots.ts';
import { openDecodePool } from '../formats/decode/decoder.ts';
import { chosenFfmpeg } from '../formats/ffmpeg/chosen.ts';
import { ffmpegVersion } from '../formats/ffmpeg/ffmpeg.ts';
import { sqliteVersion } from '../store/database.ts';
import { withLibrary } from '../store/library.ts';
import { readResult } from '../store/scans/results.ts';
import { mountOf, readMounts } from '../system/mounts.ts';
import { runCleanJob } from './clean/thread.ts';
import { withTinyLibrary } from './sample/library.ts';
import { startScan } from './scan/scan.ts';

/** Undefined for a part that fails, since a report is needed most when something does. */
async function attempt<Result>(work: () => Result | Promise<Result>): Promise<Result | undefined> {
  try {
    return await work();
  } catch {
    return undefined;
  }
}

/** In a library of its own, so that the user's gets no scan. */
function tinyScan(control: Control): Promise<Reason | null> {
  return withTinyLibrary((folder) =>
    withLibrary(
      join(folder, 'data'),
      () => {},
      async (library) => {
        const options = {
          ...DEFAULT_SCAN_OPTIONS,
          roots: [join(folder, 'photos')],
          match: 'similar' as const,
        };
        const { id } = await startScan(library, options, control, () => {}).finished;
        const result = readResult(library, id);
        const found = Array.from(result.paths(), ({ match }) => match)
          .sort()
          .join();
        return found === 'identical,similar'
          ? null
          : ([...result.skips()][0]?.reason ?? reason('doctor.wrong-groups'));
      },
    ),
  ).catch(reasonOf);
}

async function decoders(): Promise<Diagnosis['decoders']> {
  const pool = openDecodePool();
  const versions = await attempt(() => pool.run('versions', undefined));
  await pool.close();
  return versions ?? { libvips: null };
}

/** The home folder's name is mostly the user's own. */
const withoutHome = (path: string): string =>
  isWithin(path, homedir()) ? `~${path.slice(homedir().length)}` : path;

/** `given` is the folder to try the actions in: by default the home folder. */
export async function diagnose(
  caller: Caller,
  given: string | undefined,
  control: Control,
): Promise<Diagnosis> {
  const folder = await checked(() => resolveRoot(given ?? homedir(), 'root-unreadable'));
  if (!isFolder(folder)) throw new BadCall(reason('doctor.needs-folder'));
  const problemOf = (why: Reason | null): string | null =>
    why &&
    word(why)
      .replaceAll(folder.length > 3 ? folder : '\0', '…')
      .replaceAll(homedir(), '~');
  const tried = await runCleanJob('rehearse', { folder }, { ...caller, control, onProgress() {} }).catch(
    reasonOf,
  );
  const ffmpeg = chosenFfmpeg(caller.dataDir);
  const { node, electron } = process.versions;
  const diagnosis: Diagnosis = {
    versions: {
      Twinsift: manifest.version,
      System: `${type()} ${release()} (${arch()})`,
      ...(electron && { Electron: electron }),
      Node: node,
      SQLite: (await attempt(sqliteVersion)) ?? null,
    },
    decoders: await decoders(),
    ffmpeg: ffmpeg
      ? { path: withoutHome(ffmpeg.ffmpeg), version: (await ffmpegVersion(ffmpeg)) ?? null }
      : null,
    dataFolder: withoutHome(caller.dataDir),
    scanProblem: problemOf(await tinyScan(control)),
    folder: { isHome: given === undefined, filesystem: mountOf(readMounts(), folder).type },
    actions: ACTIONS.map((action) => ({
      action,
      problem: problemOf(Array.isArray(tried) ? (new Map(tried).get(action) ?? null) : tried),
    })),
  };
  if (control.isCancelled()) throw new Cancelled();
  return diagnosis;
}
