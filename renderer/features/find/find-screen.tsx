import { FolderSearch, ImagePlus, ScanSearch } from 'lucide-react';
import { useEffect, useRef, type DragEvent, type ReactNode } from 'react';
import { message } from '../../../shared/messages/message.ts';
import { choosePlaces, findFiles, lookIn, placesOf, useFind } from '../../state/find.ts';
import { useSettings } from '../../state/settings.ts';
import { notify } from '../../ui/notify.ts';
import { nameOf, visibleText } from '../../ui/text/path-parts.ts';
import { isDialogOpen } from '../../ui/use-shortcuts.ts';
import { FindAnswerView } from './find-answer.tsx';
import './find-screen.css';

function ChooseButton({ label, className }: { label: string; className: string }): ReactNode {
  const input = useRef<HTMLInputElement>(null);
  return (
    <>
      <button className={className} onClick={() => input.current?.click()}>
        <ImagePlus size={16} />
        {label}
      </button>
      <input
        ref={input}
        type="file"
        hidden
        onChange={({ currentTarget }) => {
          findFiles(currentTarget.files);
          // So that the same file can be chosen again.
          currentTarget.value = '';
        }}
      />
    </>
  );
}

function PlaceChoice(): ReactNode {
  const chosen = useFind((find) => find.chosen);
  const isWaiting = useFind((find) => find.question !== null);
  const library = useSettings((settings) => settings.library);
  const places = placesOf(chosen, library);
  const [first] = places;
  const paths = places.map(visibleText).join(' · ');
  return (
    <section className="card entry find-places" aria-label={message('finding.where')}>
      <FolderSearch size={22} strokeWidth={1.75} />
      <span className="entry-text" title={paths} role="status">
        <strong className="one-line">
          {first === undefined
            ? message('finding.where')
            : message('finding.looking-in', { name: nameOf(first), others: places.length - 1 })}
        </strong>
        <span className="one-line muted small-text">
          {paths || message(isWaiting ? 'finding.now-choose-folders' : 'finding.no-folders')}
        </span>
      </span>
      {chosen && library !== null && (
        <button className="button" onClick={() => lookIn(null)}>
          {message('finding.use-library')}
        </button>
      )}
      <button
        className={first === undefined && isWaiting ? 'button primary' : 'button'}
        onClick={choosePlaces}
      >
        {message('finding.choose-folders')}
      </button>
    </section>
  );
}

function onPaste({ clipboardData }: ClipboardEvent): void {
  if (isDialogOpen()) return;
  if (clipboardData?.files.length) findFiles(clipboardData.files);
  else notify({ tone: 'info', text: message('finding.nothing-to-paste') });
}

/** Unlike the window as a whole, this also takes a picture that is no local file. */
function onDrop(event: DragEvent): void {
  event.preventDefault();
  findFiles(event.dataTransfer.files);
}

export function FindScreen(): ReactNode {
  const { question, answer } = useFind();
  useEffect(() => {
    document.addEventListener('paste', onPaste);
    return () => document.removeEventListener('paste', onPaste);
  }, []);

  return (
    <main className="find-screen" onDrop={onDrop}>
      <div className="find-column">
        {answer && question ? (
          <FindAnswerView answer={answer} question={question}>
            <ChooseButton className="button" label={message('finding.another')} />
          </FindAnswerView>
        ) : (
          <section className="card find-zone">
            <span className="emblem">
              <ScanSearch size={30} strokeWidth={1.6} />
            </span>
            <h2>
              {question === null
                ? message('finding.drop')
                : message('finding.asked', {
                    name: typeof question === 'string' ? nameOf(question) : message('finding.pasted'),
                  })}
            </h2>
            <p className="muted">{message('finding.lead')}</p>
            <ChooseButton
              className={question === null ? 'button primary big' : 'button big'}
              label={message('finding.choose')}
            />
          </section>
        )}
        <PlaceChoice />
      </div>
    </main>
  );
}
