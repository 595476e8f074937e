import { Ellipsis, FileInput, Plus } from 'lucide-react';
import { useEffect, useState, type ReactNode } from 'react';
import type { Catalog } from '../../../shared/backup.ts';
import { formatBytes } from '../../../shared/format.ts';
import { message } from '../../../shared/messages/message.ts';
import { showContextMenu } from '../../ui/desktop/context-menu.ts';
import { LoadProblem } from '../../ui/load-problem.tsx';
import { Menu, MenuItem } from '../../ui/menu.tsx';
import { chooseCatalog, useBackup } from '../../state/backup.ts';
import { exportCatalog, importCatalog, loadCatalogs, useCatalogs } from '../../state/catalogs.ts';
import { attempt } from '../../ui/notify.ts';
import { dateText, facts } from '../../ui/text/labels.ts';
import { visibleText } from '../../ui/text/path-parts.ts';
import { RecordDialog, RemoveDialog } from './catalog-dialogs.tsx';
import './catalog-list.css';

type Question = { name: 'record'; catalog?: Catalog } | { name: 'remove'; catalog: Catalog };

function Row({ catalog, ask }: { catalog: Catalog; ask: (question: Question) => void }): ReactNode {
  const chosen = useBackup((backup) => backup.options.catalogs.includes(catalog.name));
  const [exporting, setExporting] = useState(false);
  const name = visibleText(catalog.name);
  const place = visibleText(message('catalog.place', { root: catalog.root, machine: catalog.machine }));
  const save = (): void => {
    setExporting(true);
    attempt(() => exportCatalog(catalog.name).finally(() => setExporting(false)));
  };
  const refresh = (): void => ask({ name: 'record', catalog });
  const remove = (): void => ask({ name: 'remove', catalog });
  const entries = [
    { label: message('catalog.refresh'), run: refresh },
    { label: message('catalog.export'), enabled: !exporting, run: save },
    null,
    { label: message('catalog.remove'), run: remove },
  ];
  const more = (
    <button
      className="button quiet icon"
      aria-label={message('catalog.more', { name })}
      title={message('catalog.export-or-remove')}
    >
      <Ellipsis size={16} />
    </button>
  );
  return (
    <li className="entry" onContextMenu={(event) => showContextMenu(event, entries)}>
      <label className="tick">
        <input
          type="checkbox"
          checked={chosen}
          onChange={(event) => chooseCatalog(catalog.name, event.target.checked)}
        />
        <span className="entry-text" title={place}>
          <strong className="one-line">{name}</strong>
          <span className="one-line muted small-text">
            {facts(message('common.file-count', { count: catalog.files }), formatBytes(catalog.bytes), place)}
          </span>
        </span>
        {catalog.skipped > 0 && (
          <span className="badge warning">{message('catalog.not-recorded', { count: catalog.skipped })}</span>
        )}
        <span className="muted small-text">
          {exporting
            ? message('common.exporting')
            : message('catalog.date', { date: dateText(catalog.recorded) })}
        </span>
      </label>
      <button
        className="button small"
        aria-label={message('catalog.refresh-named', { name })}
        onClick={refresh}
      >
        {message('catalog.refresh')}
      </button>
      <Menu trigger={more}>
        <MenuItem
          label={message('catalog.export')}
          note={message('catalog.export-hint')}
          disabled={exporting}
          onSelect={save}
        />
        <MenuItem label={message('catalog.remove')} note={message('catalog.remove-hint')} onSelect={remove} />
      </Menu>
    </li>
  );
}

export function CatalogList(): ReactNode {
  const { catalogs, problem } = useCatalogs();
  const [question, setQuestion] = useState<Question | null>(null);
  const [importing, setImporting] = useState(false);
  useEffect(() => void loadCatalogs(), []);
  const close = (): void => setQuestion(null);
  const open = (): void => {
    if (importing) return;
    setImporting(true);
    attempt(() => importCatalog().finally(() => setImporting(false)));
  };
  return (
    <section className="catalog-list" aria-label={message('catalog.catalogs')}>
      <div className="button-row">
        <h2 className="caption">{message('catalog.heading')}</h2>
        <button className="button small" aria-disabled={importing} onClick={open}>
          <FileInput size={14} />{' '}
          {importing ? message('catalog.importing') : message('catalog.import-catalog')}
        </button>
        <button className="button small" onClick={() => setQuestion({ name: 'record' })}>
          <Plus size={14} /> {message('catalog.add-catalog')}
        </button>
      </div>
      {problem !== null ? (
        <LoadProblem problem={problem} retry={() => void loadCatalogs()} />
      ) : catalogs?.length ? (
        <ul className="card">
          {catalogs.map((catalog) => (
            <Row key={catalog.name} catalog={catalog} ask={setQuestion} />
          ))}
        </ul>
      ) : (
        <p className="card muted">
          {catalogs ? message('catalog.no-catalogs-yet') : message('common.loading')}
        </p>
      )}
      {question?.name === 'record' && <RecordDialog catalog={question.catalog} onClose={close} />}
      {question?.name === 'remove' && <RemoveDialog catalog={question.catalog} onClose={close} />}
    </section>
  );
}
