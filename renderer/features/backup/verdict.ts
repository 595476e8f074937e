/** What a backup check means, in words that someone may wipe a card on. */
import type { BackupSummary } from '../../../shared/backup.ts';
import { message } from '../../../shared/messages/message.ts';

export interface BackupVerdict {
  kind: 'safe' | 'catalog' | 'unknown' | 'missing' | 'empty';
  title: string;
  text: string;
}

export function verdictOf(summary: BackupSummary): BackupVerdict {
  const { files, bytes, missing, missingBytes, withVersion, unknown, onlyInCatalog } = summary;
  const unexamined = message('verdict.unexamined', { count: unknown });
  if (missing > 0) {
    return {
      kind: 'missing',
      title: message('verdict.missing', { count: missing }),
      text: [
        message('verdict.would-be-lost', { bytes: missingBytes }),
        withVersion > 0 && message('verdict.other-version', { count: withVersion }),
        unknown > 0 && unexamined,
        message('verdict.missing-next'),
      ]
        .filter(Boolean)
        .join(' '),
    };
  }
  if (unknown > 0) {
    return {
      kind: 'unknown',
      title: message('verdict.unknown'),
      text: `${unexamined} ${message('verdict.see-reasons')}`,
    };
  }
  if (files === 0) {
    return {
      kind: 'empty',
      title: message('verdict.empty'),
      text: message('verdict.empty-note'),
    };
  }
  if (onlyInCatalog > 0) {
    return {
      kind: 'catalog',
      title: message('verdict.by-catalog'),
      text: onlyInCatalog === files ? message('verdict.none-seen') : message('verdict.some-seen'),
    };
  }
  return {
    kind: 'safe',
    title: message('verdict.safe'),
    text: message('verdict.all-copied', { count: files, bytes }),
  };
}
