/** What a backup check means, in words that someone may wipe a card on. */
import type { BackupSummary } from '../../../shared/backup.ts';
import { countOf, formatBytes } from '../../../shared/format.ts';

export interface BackupVerdict {
  kind: 'safe' | 'catalog' | 'unknown' | 'missing' | 'empty';
  title: string;
  text: string;
}

export function verdictOf(summary: BackupSummary): BackupVerdict {
  const { files, bytes, missing, missingBytes, withVersion, unknown, onlyInCatalog } = summary;
  const unexamined = `${countOf(unknown, 'file or folder', 'files or folders')} could not be examined.`;
  if (missing > 0) {
    return {
      kind: 'missing',
      title: `${countOf(missing, 'file is', 'files are')} not backed up`,
      text: [
        `${formatBytes(missingBytes)} would be lost.`,
        withVersion > 0 && `For ${countOf(withVersion, 'file')} the backup holds only another version.`,
        unknown > 0 && unexamined,
        'Copy what is missing, then check again before you delete anything.',
      ]
        .filter(Boolean)
        .join(' '),
    };
  }
  if (unknown > 0) {
    return {
      kind: 'unknown',
      title: 'Not known to be backed up',
      text: `${unexamined} See the reasons below, and check again before you delete anything.`,
    };
  }
  if (files === 0) {
    return {
      kind: 'empty',
      title: 'There were no files to check',
      text: 'If you expected some, see that the card or drive is plugged in and that this is the right folder.',
    };
  }
  if (onlyInCatalog > 0) {
    return {
      kind: 'catalog',
      title: 'Backed up, according to a catalog',
      text: `Nothing is missing, but ${onlyInCatalog === files ? 'no copy was' : 'not every copy was'} seen today. To be sure, plug the drive in and check against its folder.`,
    };
  }
  return {
    kind: 'safe',
    title: 'Everything is backed up',
    text: `${files === 1 ? 'The one file' : `Each of the ${countOf(files, 'file')}`} (${formatBytes(bytes)}) has an exact copy in the backup.`,
  };
}
