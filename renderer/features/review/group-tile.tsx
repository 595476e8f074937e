import { Check, Copy, GalleryHorizontalEnd, Images, MapPin, Star, Trash2 } from 'lucide-react';
import { memo, type ReactNode } from 'react';
import { formatCount } from '../../../shared/format.ts';
import { message } from '../../../shared/messages/message.ts';
import type { Group } from '../../../shared/scan.ts';
import { marksText, membersText } from '../../ui/text/entry.ts';
import { extentText, facts } from '../../ui/text/labels.ts';
import { takenText } from '../../ui/text/metadata.ts';
import { nameOf } from '../../ui/text/path-parts.ts';
import { Preview } from './preview.tsx';
import './group-tile.css';

const ICONS = { identical: Copy, 'same-content': Copy, similar: Images, related: GalleryHorizontalEnd };

export const GroupTile = memo(function GroupTile({
  group,
  dismissed,
}: {
  group: Group;
  dismissed: boolean;
}): ReactNode {
  const [keeper] = group.files;
  if (!keeper) return null;
  const { taken, rating, latitude } = keeper.metadata ?? {};
  const Icon = ICONS[group.match];
  const all = facts(
    nameOf(keeper.path),
    membersText(group),
    extentText(keeper.media),
    marksText(group, dismissed),
  );
  const lines = [taken ? takenText(taken, false) : keeper.media.tags?.title, nameOf(keeper.path)].filter(
    Boolean,
  );
  return (
    <div className="group-tile" title={all}>
      <span className="for-readers">
        {facts(all, taken && takenText(taken), group.reviewed ? message('review.reviewed') : '')}
      </span>
      <figure aria-hidden="true">
        <Preview file={group.files.find(({ best }) => best) ?? keeper} size="thumbnail" />
        <span className="picture-label">
          <Icon size={11} /> {formatCount(group.fileCount)}
        </span>
        {group.markedFiles > 0 && !dismissed && (
          <span className="picture-label group-tile-marked">
            <Trash2 size={11} /> {formatCount(group.markedFiles)}
          </span>
        )}
        {group.reviewed && (
          <span className="group-tile-reviewed">
            <Check size={12} strokeWidth={3} />
          </span>
        )}
      </figure>
      <div className="group-tile-line small-text" aria-hidden="true">
        <strong className="one-line">{lines[0]}</strong>
        {latitude !== undefined && <MapPin size={12} />}
        {rating && (
          <span>
            <Star size={11} fill="currentColor" /> {rating}
          </span>
        )}
      </div>
      <span className="one-line muted" aria-hidden="true">
        {lines[1] ?? membersText(group)}
      </span>
    </div>
  );
});
