import { FolderOpen } from 'lucide-react';
import { useEffect, useRef, type ReactNode } from 'react';
import { howItDiffers, measuresOf } from '../../../shared/find-wording.ts';
import type { FindAnswer } from '../../../shared/find.ts';
import { message } from '../../../shared/messages/message.ts';
import { word } from '../../../shared/messages/word.ts';
import { reason } from '../../../shared/reason.ts';
import type { Question } from '../../state/find.ts';
import { bridge } from '../../ui/bridge.ts';
import { Callout } from '../../ui/callout.tsx';
import { attempt } from '../../ui/notify.ts';
import { sentence } from '../../ui/text/labels.ts';
import { nameOf, visibleText } from '../../ui/text/path-parts.ts';
import { Thumbnail } from '../../ui/thumbnail.tsx';
import { FindPicture } from './find-picture.tsx';
import { folderText, headlineOf } from './headline.ts';

const showInFolder = (fileId: number): void => attempt(() => bridge.request('show-in-folder', { fileId }));

function OtherCopies({ answer: { matches, places } }: { answer: FindAnswer }): ReactNode {
  const others = matches.slice(1);
  if (others.length === 0) return null;
  const title = message('finding.other-copies', { count: others.length });
  return (
    <section className="find-others" aria-label={title}>
      <h3 className="caption">{title}</h3>
      <ul className="card">
        {others.map((copy) => (
          <li className="entry" key={copy.previewId}>
            <Thumbnail id={copy.previewId} kind={copy.media.kind} />
            <span className="entry-text" title={visibleText(copy.path)}>
              <strong className="one-line">
                {message('finding.copy-in', {
                  name: nameOf(copy.path),
                  folder: folderText(copy.path, places),
                })}
              </strong>
              <span className="muted small-text">{`${howItDiffers(copy)} · ${measuresOf(copy)}`}</span>
            </span>
            <button className="button" onClick={() => showInFolder(copy.previewId)}>
              {message('review.show-in-folder')}
              <span className="for-readers">{nameOf(copy.path)}</span>
            </button>
          </li>
        ))}
      </ul>
    </section>
  );
}

function NotExamined({ answer: { skipped, skips } }: { answer: FindAnswer }): ReactNode {
  if (skips === 0) return null;
  return (
    <details className="find-skips">
      <summary>{message('finding.skipped', { count: skips })}</summary>
      <ul className="small-text">
        {skipped.map(({ path, reason: why }) => (
          <li key={path}>
            {visibleText(path)} <span className="muted">{visibleText(word(why))}</span>
          </li>
        ))}
        {skips > skipped.length && (
          <li className="muted">{message('finding.more-skipped', { count: skips - skipped.length })}</li>
        )}
      </ul>
    </details>
  );
}

interface Props {
  answer: FindAnswer;
  question: Question;
  /** Further buttons. */
  children: ReactNode;
}

export function FindAnswerView({ answer, question, children }: Props): ReactNode {
  const { matches, problem, previewId, media } = answer;
  const [best] = matches;
  const heading = useRef<HTMLHeadingElement>(null);
  useEffect(() => heading.current?.focus(), [answer]);
  const note = best ? sentence(howItDiffers(best)) : !problem && message('finding.not-found-note');
  return (
    <>
      <header className="find-headline">
        <div>
          <h2 ref={heading} tabIndex={-1}>
            {headlineOf(answer)}
          </h2>
          {note && <p className="muted">{note}</p>}
        </div>
        <div className="button-row">
          {children}
          {best && (
            <button className="button primary" onClick={() => showInFolder(best.previewId)}>
              <FolderOpen size={16} />
              {message('review.show-in-folder')}
            </button>
          )}
        </div>
      </header>
      {problem && (
        <Callout tone="warning">
          {visibleText(word(reason(best ? 'finding.in-part' : 'finding.problem', { reason: problem })))}
        </Callout>
      )}
      <div className="find-pair">
        <FindPicture
          source={typeof question === 'string' ? previewId : question}
          kind={media?.kind ?? 'other'}
          title={message('finding.yours')}
          name={typeof question === 'string' ? nameOf(answer.path) : message('finding.pasted')}
          measures={measuresOf(answer)}
        />
        {best && (
          <FindPicture
            source={best.previewId}
            kind={best.media.kind}
            title={message(matches.length > 1 ? 'finding.best' : 'finding.found')}
            name={nameOf(best.path)}
            measures={measuresOf(best)}
          />
        )}
      </div>
      <OtherCopies answer={answer} />
      <NotExamined answer={answer} />
    </>
  );
}
