import { useState, type ReactNode } from 'react';
import { message } from '../../../shared/messages/message.ts';
import { word } from '../../../shared/messages/word.ts';
import type { Group, GroupFile } from '../../../shared/scan.ts';
import { setKeeper } from '../../state/marking.ts';
import { useReview, whenListed } from '../../state/review.ts';
import { FilePager } from '../../ui/file-pager.tsx';
import { LoadProblem } from '../../ui/load-problem.tsx';
import { meaningText, membersText } from '../../ui/text/entry.ts';
import { extentText, facts } from '../../ui/text/labels.ts';
import { nameOf, visibleText } from '../../ui/text/path-parts.ts';
import { useShortcuts } from '../../ui/use-shortcuts.ts';
import { FileCard } from './file-card.tsx';
import { GroupActions } from './group-actions.tsx';
import { toggleMark } from './group-decisions.ts';
import { MediaFacts } from './media-facts.tsx';
import { MetadataFacts } from './metadata-facts.tsx';
import { Preview } from './preview.tsx';
import { libraryCopyOf, TakePlace } from './take-place.tsx';
import { useGroupFiles } from './use-group-files.ts';
import './group-detail.css';

const DIGITS = 9;

function FileCards({
  group,
  keeper,
  offset,
  dismissed,
}: {
  group: Group;
  keeper: GroupFile;
  offset: number;
  dismissed: boolean;
}): ReactNode {
  const { files, problem, retry } = useGroupFiles(group, offset);

  useShortcuts(
    Object.fromEntries(
      files.slice(0, dismissed ? 0 : DIGITS).flatMap((file, at) => [
        [`${at + 1}`, whenListed(() => setKeeper(file.id))],
        [`Shift+${at + 1}`, whenListed(toggleMark(file).run)],
      ]),
    ),
  );

  if (problem !== null) return <LoadProblem problem={problem} retry={retry} />;
  const copies = files.filter((file) => file.id !== keeper.id).map((file) => file.path);
  return (
    <ul className="file-cards" aria-label={message('review.files-in-this-group')}>
      {files.map((file, at) => (
        <FileCard
          key={file.id}
          group={group}
          file={file}
          isKeeper={file.id === keeper.id}
          digit={at < DIGITS ? at + 1 : undefined}
          dismissed={dismissed}
          otherPaths={file.id === keeper.id ? copies : [keeper.path]}
        />
      ))}
    </ul>
  );
}

export function GroupDetail({ group }: { group: Group }): ReactNode {
  const [offset, setOffset] = useState(0);
  const dismissed = useReview((review) => review.filters.dismissed === true);
  const [keeper] = group.files;
  if (!keeper) return null;
  const lesser = dismissed ? undefined : libraryCopyOf(group);

  return (
    <div className="group-detail">
      <Preview file={keeper} size="large" />
      <div className="group-detail-heading">
        <h2>{nameOf(keeper.path)}</h2>
        <MetadataFacts metadata={keeper.metadata} />
        <p className="muted small-text">{facts(membersText(group), meaningText(group))}</p>
        {keeper.media.problem && !extentText(keeper.media) && (
          <p className="muted small-text">
            {message('review.unreadable-details', { problem: visibleText(word(keeper.media.problem)) })}
          </p>
        )}
      </div>
      <GroupActions group={group} dismissed={dismissed} />
      {lesser && (
        <div className="bring-in">
          <TakePlace group={group} file={lesser} />
        </div>
      )}
      {/* Where the copies differ, each card has its own. */}
      {group.match === 'identical' && <MediaFacts media={keeper.media} />}
      <FilePager offset={offset} total={group.fileCount} onTurn={setOffset} />
      <FileCards key={offset} group={group} keeper={keeper} offset={offset} dismissed={dismissed} />
    </div>
  );
}
