import { useState, type ReactNode } from 'react';
import type { Catalog } from '../../../shared/backup.ts';
import { message } from '../../../shared/messages/message.ts';
import { bridge } from '../../ui/bridge.ts';
import { Callout } from '../../ui/callout.tsx';
import { Dialog } from '../../ui/dialog.tsx';
import { recordCatalog, removeCatalog, useCatalogs } from '../../state/catalogs.ts';
import { attempt } from '../../ui/notify.ts';
import { dateText } from '../../ui/text/labels.ts';
import { nameOf, visibleText } from '../../ui/text/path-parts.ts';

const LONGEST_NAME = 200;

/** Adds a catalog, or refreshes the one given. */
export function RecordDialog({ catalog, onClose }: { catalog?: Catalog; onClose: () => void }): ReactNode {
  const [typed, setTyped] = useState(catalog?.name ?? '');
  const [root, setRoot] = useState(catalog?.root ?? null);
  const name = typed.trim();
  const taken = useCatalogs(({ catalogs }) => !catalog && catalogs?.some((other) => other.name === name));
  const ready = name !== '' && root !== null && !taken;
  const record = (): void => {
    if (!ready) return;
    onClose();
    recordCatalog(name, root);
  };
  const pick = async (): Promise<void> => {
    const [folder] = await bridge.request('pick-folders');
    if (!folder) return;
    setRoot(folder);
    setTyped((old) => old || nameOf(folder).slice(0, LONGEST_NAME));
  };
  const buttons = (
    <>
      <button className="button" onClick={onClose}>
        {message('common.cancel')}
      </button>
      <button className="button primary" disabled={!ready} onClick={record}>
        {catalog ? message('common.refresh') : message('catalog.record')}
      </button>
    </>
  );
  return (
    <Dialog
      title={
        catalog ? message('catalog.refresh-title', { name: visibleText(name) }) : message('catalog.add-title')
      }
      onClose={onClose}
      buttons={buttons}
    >
      <p className="muted">
        {catalog
          ? message('catalog.refresh-note', { date: dateText(catalog.recorded) })
          : message('catalog.add-note')}
      </p>
      <div className="catalog-field">
        <span className="caption">{message('catalog.drive-or-folder')}</span>
        <p className={root ? 'field' : 'field muted'}>
          {root ? visibleText(root) : message('catalog.none-chosen')}
        </p>
        <button className="button" data-first onClick={() => attempt(pick)}>
          {message('catalog.choose-folder')}
        </button>
      </div>
      {!catalog && (
        <label className="catalog-field">
          <span className="caption">{message('catalog.name')}</span>
          <input
            className="field"
            value={typed}
            maxLength={LONGEST_NAME}
            placeholder={message('catalog.name-example')}
            onChange={(event) => setTyped(event.target.value)}
            onKeyDown={(event) => {
              if (event.key !== 'Enter' || event.nativeEvent.isComposing) return;
              // Otherwise the same key would press the button that gets the focus next.
              event.preventDefault();
              record();
            }}
          />
        </label>
      )}
      {taken && (
        <Callout tone="warning">
          <p role="alert">{message('catalog.name-taken')}</p>
        </Callout>
      )}
    </Dialog>
  );
}

export function RemoveDialog({ catalog, onClose }: { catalog: Catalog; onClose: () => void }): ReactNode {
  const remove = (): void => {
    onClose();
    attempt(() => removeCatalog(catalog.name));
  };
  const buttons = (
    <>
      <button className="button" data-first onClick={onClose}>
        {message('common.cancel')}
      </button>
      <button className="button danger" onClick={remove}>
        {message('catalog.remove-catalog')}
      </button>
    </>
  );
  return (
    <Dialog
      title={message('catalog.remove-title', { name: visibleText(catalog.name) })}
      onClose={onClose}
      buttons={buttons}
    >
      <p>{message('catalog.remove-note')}</p>
    </Dialog>
  );
}
