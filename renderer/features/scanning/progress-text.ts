import { formatBytes, formatCount } from '../../../shared/format.ts';
import { STAGE_LABELS, type ScanProgress } from '../../../shared/scan.ts';
import { timeLeftText } from '../../ui/text/labels.ts';

export function stageText(progress: ScanProgress | null, paused: boolean, cancelling: boolean): string {
  if (cancelling) return 'Stopping…';
  return paused ? 'Paused' : STAGE_LABELS[progress?.stage ?? 'walk'];
}

function outOf(done: number, total: number | null | undefined, format: (amount: number) => string): string {
  return total ? `${format(done)} of ${format(total)}` : format(done);
}

export function progressFigures(
  progress: ScanProgress | null,
  paused: boolean,
): { label: string; value: string }[] {
  const moving = paused ? null : progress;
  return [
    { label: 'Files', value: outOf(progress?.files ?? 0, progress?.totalFiles, formatCount) },
    { label: 'Data', value: outOf(progress?.bytes ?? 0, progress?.totalBytes, formatBytes) },
    { label: 'Speed', value: moving?.bytesPerSecond ? `${formatBytes(moving.bytesPerSecond)}/s` : '–' },
    {
      label: 'Time left',
      value: typeof moving?.secondsLeft === 'number' ? timeLeftText(moving.secondsLeft) : '–',
    },
  ];
}
