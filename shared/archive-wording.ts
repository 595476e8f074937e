/** What reports and the window say of a scan's or a check's archives. */
import { message } from './messages/message.ts';
import type { ArchiveTally } from './scan.ts';

export function archiveLine({
  path,
  files,
  alreadyThere,
  alike,
  skipped,
  notCompared,
  alone,
}: ArchiveTally): string {
  const kind = /\.zip$/i.test(path) ? 'zip' : 'other';
  return [
    files > 0 &&
      (alone
        ? message('archive.alone', { files })
        : message(kind === 'zip' ? 'archive.zip-already-there' : 'archive.other-already-there', {
            files,
            alreadyThere,
          })),
    files === 0 && skipped === 0 && message('archive.nothing'),
    alike > 0 && message('archive.alike', { count: alike }),
    files > 0 && notCompared && message('archive.not-compared', { count: notCompared }),
    skipped > 0 && message('archive.partly-unread'),
  ]
    .filter(Boolean)
    .join(' ');
}
