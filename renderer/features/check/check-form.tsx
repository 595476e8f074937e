import { FileArchive, FolderPlus } from 'lucide-react';
import { useRef, type ReactNode } from 'react';
import { message } from '../../../shared/messages/message.ts';
import { addToCheck, startCheck, useCheck, type Side } from '../../state/check.ts';
import { bridge } from '../../ui/bridge.ts';
import { attempt } from '../../ui/notify.ts';
import { Places } from '../../ui/place-list.tsx';

function CheckedPlaces({ side }: { side: Side }): ReactNode {
  const paths = useCheck((check) => check[side]);
  const addButton = useRef<HTMLButtonElement>(null);
  const pick = (dialog: 'pick-folders' | 'pick-archives'): void =>
    attempt(async () => addToCheck(await bridge.request(dialog), side));
  const remove = (path: string): void => {
    useCheck.setState({ [side]: paths.filter((other) => other !== path) });
    // The button that was pressed is about to go.
    addButton.current?.focus();
  };
  return (
    <section className="card check-places" aria-label={message(`checking.${side}`)}>
      <header className="button-row">
        <div>
          <h2>{message(`checking.${side}`)}</h2>
          <p className="muted small-text">{message(`checking.${side}-note`)}</p>
        </div>
        <button
          ref={addButton}
          className="button"
          autoFocus={side === 'paths'}
          onClick={() => pick('pick-folders')}
        >
          <FolderPlus size={16} /> {message('gathering.add-folders')}
        </button>
        {side === 'sources' && (
          <button className="button" onClick={() => pick('pick-archives')}>
            <FileArchive size={16} /> {message('gathering.add-archives')}
          </button>
        )}
      </header>
      <ul>
        <Places paths={paths} onRemove={remove} />
      </ul>
    </section>
  );
}

export function CheckForm(): ReactNode {
  const isReady = useCheck(({ paths }) => paths.length > 0);
  const decode = useCheck((check) => check.decode);
  return (
    <>
      <div className="job-scroller">
        <div className="job-form">
          <p className="muted job-lead">{message('checking.lead')}</p>
          <CheckedPlaces side="paths" />
          <CheckedPlaces side="sources" />
          <label className="tick">
            <input
              type="checkbox"
              checked={decode}
              onChange={({ target }) => useCheck.setState({ decode: target.checked })}
            />
            {message('checking.decode')}
          </label>
        </div>
      </div>
      <div className="job-bar under-form button-row">
        <p className="muted small-text" role="status">
          {message(isReady ? 'checking.only-reads' : 'checking.needs-folder')}
        </p>
        <button className="button primary big" disabled={!isReady} onClick={startCheck}>
          {message('checking.start')}
        </button>
      </div>
    </>
  );
}
