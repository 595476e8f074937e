import { Star } from 'lucide-react';
import type { ReactNode } from 'react';
import { message } from '../../../shared/messages/message.ts';
import type { Group, GroupFile } from '../../../shared/scan.ts';
import { differencesOf, isBest } from '../../ui/text/likeness.ts';
import './differences.css';

interface Props {
  group: Group;
  file: GroupFile;
  /** One badge only, for a thumbnail that more would cover. */
  brief?: boolean;
}

export const BestBadge = (): ReactNode => (
  <span className="badge best">
    <Star size={11} fill="currentColor" /> {message('review.best')}
  </span>
);

/** "Best", or the ways in which a file differs from the best. */
export function Differences({ group, file, brief }: Props): ReactNode {
  const all = differencesOf(file);
  const shown = brief && all.length > 1 ? [`${all[0]} +${all.length - 1}`] : all;
  return (
    <span className="differences">
      {isBest(group, file) && <BestBadge />}
      {shown.map((text) => (
        <span key={text} className="badge">
          {text}
        </span>
      ))}
    </span>
  );
}
