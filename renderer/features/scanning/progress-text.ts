import { formatBytes, formatCount } from '../../../shared/format.ts';
import { message } from '../../../shared/messages/message.ts';
import type { ScanProgress } from '../../../shared/scan.ts';
import { timeLeftText } from '../../ui/text/labels.ts';

export function stageText(progress: ScanProgress | null, paused: boolean, cancelling: boolean): string {
  if (cancelling) return message('scanning.stopping');
  return paused ? message('scanning.paused') : message(`stage.${progress?.stage ?? 'walk'}`);
}

function outOf(done: number, total: number | null | undefined, format: (amount: number) => string): string {
  return total ? message('common.part-of', { part: format(done), whole: format(total) }) : format(done);
}

export function progressFigures(
  progress: ScanProgress | null,
  paused: boolean,
): { label: string; value: string }[] {
  const moving = paused ? null : progress;
  return [
    {
      label: message('scanning.files'),
      value: outOf(progress?.files ?? 0, progress?.totalFiles, formatCount),
    },
    {
      label: message('scanning.data'),
      value: outOf(progress?.bytes ?? 0, progress?.totalBytes, formatBytes),
    },
    {
      label: message('scanning.speed'),
      value: moving?.bytesPerSecond ? message('scanning.rate', { bytes: moving.bytesPerSecond }) : '–',
    },
    {
      label: message('scanning.time-left'),
      value: typeof moving?.secondsLeft === 'number' ? timeLeftText(moving.secondsLeft) : '–',
    },
  ];
}
