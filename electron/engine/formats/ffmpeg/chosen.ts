/** Which ffmpeg to use: the one that `TWINSIFT_FFMPEG` names, else that of the settings, else any that is installed. */
import { basename } from 'node:path';
import { reason } from '../../../../shared/reason.ts';
import type { FfmpegStatus } from '../../../../shared/settings.ts';
import { UserError, type Notify } from '../../base/errors.ts';
import { readSettings } from '../../base/settings.ts';
import { findFfmpeg, installCommand, type Ffmpeg } from './ffmpeg.ts';

/** `notify` is told why the setting could not be followed. */
export function chosenFfmpeg(dataDir: string, notify?: Notify): Ffmpeg | undefined {
  if (process.env.TWINSIFT_FFMPEG) return findFfmpeg();
  const { settings, problems, fault } = readSettings(dataDir);
  const problem = fault && fault.kind !== 'newer' ? fault.text : problems.ffmpeg;
  if (problem) notify?.(problem);
  const found = findFfmpeg(settings.ffmpeg);
  if (settings.ffmpeg && !found) notify?.(reason('chosen-ffmpeg-missing', { path: settings.ffmpeg }));
  return found;
}

export function ffmpegStatus(dataDir: string): FfmpegStatus {
  const { TWINSIFT_FFMPEG } = process.env;
  const named = TWINSIFT_FFMPEG || readSettings(dataDir).settings.ffmpeg;
  return {
    path: chosenFfmpeg(dataDir)?.ffmpeg ?? null,
    named,
    source: TWINSIFT_FFMPEG ? 'environment' : named ? 'setting' : 'installed',
    install: installCommand(),
  };
}

/** Goes by the name, since trying a program out would mean running whatever was clicked by mistake. */
export function checkFfmpeg(path: string): void {
  if (!/^ffmpeg/i.test(basename(path))) throw new UserError(reason('not-ffmpeg', { name: basename(path) }));
  if (!findFfmpeg(path)) throw new UserError(reason('ffmpeg-unusable', { path }));
}
