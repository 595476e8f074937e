import { Check, Trash2 } from 'lucide-react';
import { memo, type ReactNode } from 'react';
import { formatBytes, formatCount } from '../../../shared/format.ts';
import { message } from '../../../shared/messages/message.ts';
import type { Group } from '../../../shared/scan.ts';
import { marksText, membersText } from '../../ui/text/entry.ts';
import { differingFirst } from '../../ui/text/likeness.ts';
import { fieldText, takenText } from '../../ui/text/metadata.ts';
import { Differences } from './differences.tsx';
import { picturedFor, Preview } from './preview.tsx';
import { extentText, facts } from '../../ui/text/labels.ts';
import { nameOf, tellingName } from '../../ui/text/path-parts.ts';
import './group-row.css';

const THUMBNAILS = 3;

export const GroupRow = memo(function GroupRow({
  group,
  dismissed,
}: {
  group: Group;
  dismissed: boolean;
}): ReactNode {
  const [keeper] = group.files;
  if (!keeper) return null;
  const shown = differingFirst(group).slice(0, THUMBNAILS);
  const paths = shown.map((file) => file.path);
  const more = group.fileCount - shown.length;
  return (
    <div className="group-row">
      <div className="group-row-text">
        <strong className="one-line" title={nameOf(keeper.path)}>
          {nameOf(keeper.path)}
        </strong>
        <span className="group-row-facts one-line muted small-text">
          {facts(
            keeper.metadata?.taken && takenText(keeper.metadata.taken, false),
            fieldText(keeper.metadata, 'rating'),
            membersText(group),
            extentText(keeper.media),
          )}
        </span>
        <span className={`${dismissed || group.markedFiles === 0 ? 'muted' : 'group-row-saving'} small-text`}>
          {group.reviewed && (
            <Check size={13} strokeWidth={3} role="img" aria-label={message('review.reviewed')} />
          )}{' '}
          {marksText(group, dismissed)}
        </span>
      </div>
      <div className="group-row-pictures" aria-hidden="true">
        {shown.map((file, at) => (
          <figure key={file.id} className={file.keep || dismissed ? undefined : 'marked'}>
            <Preview file={picturedFor(group, file)} size="thumbnail" />
            {!dismissed && (
              <span className="group-row-verdict">
                {file.keep ? <Check size={12} strokeWidth={3} /> : <Trash2 size={12} />}
              </span>
            )}
            <Differences group={group} file={file} brief />
            <figcaption className="picture-label one-line">
              {group.match === 'similar' && !group.isMixed
                ? formatBytes(file.size)
                : tellingName(file.path, paths.toSpliced(at, 1))}
            </figcaption>
            {more > 0 && at === THUMBNAILS - 1 && (
              <span className="picture-label group-row-more">+{formatCount(more)}</span>
            )}
          </figure>
        ))}
      </div>
    </div>
  );
});
