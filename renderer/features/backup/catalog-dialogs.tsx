import { useState, type ReactNode } from 'react';
import type { Catalog } from '../../../shared/backup.ts';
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
        Cancel
      </button>
      <button className="button primary" disabled={!ready} onClick={record}>
        {catalog ? 'Refresh' : 'Record'}
      </button>
    </>
  );
  return (
    <Dialog
      title={catalog ? `Refresh “${visibleText(name)}”` : 'Add a catalog'}
      onClose={onClose}
      buttons={buttons}
    >
      <p className="muted">
        {catalog
          ? `What this folder holds now replaces the record of ${dateText(catalog.recorded)}. Plug the drive in, and choose its folder if it is now somewhere else.`
          : 'Twinsift reads every file once and records what the drive holds. Nothing on it is changed.'}
      </p>
      <div className="catalog-field">
        <span className="caption">Drive or folder</span>
        <p className={root ? 'field' : 'field muted'}>{root ? visibleText(root) : 'None chosen'}</p>
        <button className="button" data-first onClick={() => attempt(pick)}>
          Choose folder…
        </button>
      </div>
      {!catalog && (
        <label className="catalog-field">
          <span className="caption">Name</span>
          <input
            className="field"
            value={typed}
            maxLength={LONGEST_NAME}
            placeholder="Such as Blue drive"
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
          <p role="alert">A catalog has this name. Choose another, or cancel and refresh that catalog.</p>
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
        Cancel
      </button>
      <button className="button danger" onClick={remove}>
        Remove catalog
      </button>
    </>
  );
  return (
    <Dialog title={`Remove “${visibleText(catalog.name)}”?`} onClose={onClose} buttons={buttons}>
      <p>
        Twinsift forgets what this drive holds. The drive’s files stay as they are. To get the catalog back
        you need the drive, or an exported file.
      </p>
    </Dialog>
  );
}
