import { ExternalLink, FolderOpen, Paperclip } from 'lucide-react';
import { useId, useRef, type MouseEvent, type ReactNode } from 'react';
import { formatBytes } from '../../../shared/format.ts';
import { message } from '../../../shared/messages/message.ts';
import { word } from '../../../shared/messages/word.ts';
import type { Group, GroupFile } from '../../../shared/scan.ts';
import { compareWith } from '../../state/compare.ts';
import { setKeeper } from '../../state/marking.ts';
import { showContextMenu } from '../../ui/desktop/context-menu.ts';
import { MarkedPath } from '../../ui/marked-path.tsx';
import { encodingText } from '../../ui/text/encoding.ts';
import { dateText, extentText, facts, sentence } from '../../ui/text/labels.ts';
import { canGivePlace } from '../../ui/text/likeness.ts';
import { nameOf, visibleText } from '../../ui/text/path-parts.ts';
import { Differences } from './differences.tsx';
import { fileActions, openFile, showInFolder } from './file-actions.ts';
import { FolderMenu } from './folder-menu.tsx';
import { toggleMark } from './group-decisions.ts';
import { MetadataFacts } from './metadata-facts.tsx';
import { Filmstrip, Placement } from './play/filmstrip.tsx';
import { picturedFor, Preview } from './preview.tsx';
import { TagTable } from './tag-table.tsx';
import { libraryCopyOf, TakePlace } from './take-place.tsx';
import { Verdict } from './verdict.tsx';
import './file-card.css';

interface Props {
  group: Group;
  file: GroupFile;
  /** The paths that its own is told apart from. */
  otherPaths: string[];
  isKeeper: boolean;
  /** The key that makes it the keeper. */
  digit: number | undefined;
  /** In a group that is not duplicates there is nothing to decide. */
  dismissed: boolean;
}

function Decisions({
  file,
  isKeeper,
  digit,
  pathId,
}: Pick<Props, 'file' | 'isKeeper' | 'digit'> & { pathId: string }): ReactNode {
  const tick = useRef<HTMLInputElement>(null);
  const keep = (): void => {
    // The button is about to go.
    tick.current?.focus();
    setKeeper(file.id);
  };
  return (
    <div className="file-card-decisions small-text">
      <label className="tick">
        <input
          ref={tick}
          type="checkbox"
          aria-describedby={pathId}
          checked={!file.keep}
          onChange={toggleMark(file).run}
        />
        {message('common.remove')}
      </label>
      {!isKeeper && (
        <button
          className="button quiet small"
          aria-describedby={pathId}
          aria-keyshortcuts={digit?.toString()}
          onClick={keep}
        >
          {message('review.make-this-the-keeper')} {digit && <kbd aria-hidden="true">{digit}</kbd>}
        </button>
      )}
      <FolderMenu file={file} describedBy={pathId} />
    </div>
  );
}

/** What sets a video or a recording apart from its copies. */
function Recording({ file, others }: { file: GroupFile; others: GroupFile[] }): ReactNode {
  const { kind, tags } = file.media;
  if (kind !== 'video' && kind !== 'audio') return null;
  return (
    <>
      {kind === 'video' && <Filmstrip file={file} others={others} />}
      {kind === 'video' && <Placement file={file} others={others} />}
      {tags && <p className="small-text">{visibleText(facts(tags.title, tags.artist, tags.album))}</p>}
      <p className="muted small-text">{encodingText(file.media)}</p>
    </>
  );
}

export function FileCard({ group, file, otherPaths, dismissed, ...place }: Props): ReactNode {
  const pathId = useId();
  const showMenu = (event: MouseEvent): void =>
    showContextMenu(event, [
      ...(dismissed
        ? []
        : [
            {
              label: message('review.make-this-the-keeper'),
              run: () => setKeeper(file.id),
              enabled: !place.isKeeper && !file.archive,
            },
            toggleMark(file),
            { label: message('common.compare'), run: () => compareWith(file) },
            null,
          ]),
      ...fileActions(file.id),
    ]);
  return (
    <li className="file-card card" onContextMenu={showMenu}>
      <Preview file={picturedFor(group, file)} size="thumbnail" />
      <div className="file-card-verdict">
        <Verdict file={file} dismissed={dismissed} />
        <Differences group={group} file={file} />
        {file.copyOf && (
          <span className="badge">{message('review.copy-of', { name: nameOf(file.copyOf) })}</span>
        )}
        {!dismissed && word(file.reason) !== file.differences?.map(word).join(', ') && (
          <span className="muted small-text">{sentence(visibleText(word(file.reason)))}</span>
        )}
      </div>
      <p className="file-card-path muted" id={pathId}>
        <MarkedPath path={file.path} others={otherPaths} />
      </p>
      <p className="file-card-facts muted small-text">
        {facts(
          extentText(file.media),
          formatBytes(file.size),
          dateText(file.modified),
          file.links > 1 ? message('review.hard-links', { count: file.links }) : '',
        )}
        {file.companions.length > 0 && (
          <span className="file-card-companions">
            <Paperclip size={13} />{' '}
            {message('review.companions', { names: file.companions.map(visibleText).join(', ') })}
          </span>
        )}
      </p>
      {!dismissed && !file.archive && <Decisions file={file} pathId={pathId} {...place} />}
      <div className="file-card-more">
        {group.match !== 'identical' && <Recording file={file} others={group.files} />}
        {group.match === 'identical' && place.isKeeper && file.media.kind === 'video' && (
          <Filmstrip file={file} others={[]} />
        )}
        <MetadataFacts metadata={file.metadata} beyond={group.files[0]?.metadata} />
        <TagTable file={file} />
        {!dismissed && canGivePlace(group, file) && file.id !== libraryCopyOf(group)?.id && (
          <TakePlace group={group} file={file} describedBy={pathId} />
        )}
      </div>
      <div className="file-card-actions">
        <button
          className="button quiet icon"
          aria-label={message('common.open')}
          title={message('common.open')}
          aria-describedby={pathId}
          onClick={() => openFile(file.id)}
        >
          <ExternalLink size={15} />
        </button>
        <button
          className="button quiet icon"
          aria-label={message('review.show-in-folder')}
          title={message('review.show-in-folder')}
          aria-describedby={pathId}
          onClick={() => showInFolder(file.id)}
        >
          <FolderOpen size={15} />
        </button>
      </div>
    </li>
  );
}
