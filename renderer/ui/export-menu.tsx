import { ChevronUp, Download } from 'lucide-react';
import { useState, type ReactNode } from 'react';
import { message, type PlainCode } from '../../shared/messages/message.ts';
import type { ReportFormat } from '../../shared/scan.ts';
import { bridge } from './bridge.ts';
import { useMenuCommand } from './desktop/use-menu-command.ts';
import { attempt, notify } from './notify.ts';
import { nameOf } from './text/path-parts.ts';
import { Menu, MenuItem } from './menu.tsx';

interface Choice {
  format: ReportFormat;
  label: PlainCode;
  note: PlainCode;
}

const CHOICES: Choice[] = [
  { format: 'html', label: 'export.html', note: 'export.html-note' },
  { format: 'csv', label: 'export.csv', note: 'export.csv-note' },
  { format: 'text', label: 'export.text', note: 'export.text-note' },
  { format: 'json', label: 'export.json', note: 'export.json-note' },
  { format: 'fdupes', label: 'export.fdupes', note: 'export.fdupes-note' },
];

export const PAIR_CHOICES: Choice[] = [
  { format: 'html', label: 'export.html', note: 'export.html-pairs-note' },
  { format: 'csv', label: 'export.csv', note: 'export.csv-pairs-note' },
  ...CHOICES.slice(2),
];

export const DAMAGE_CHOICES: Choice[] = CHOICES.slice(0, 4).map((choice) =>
  choice.format === 'html' || choice.format === 'csv' ? { ...choice, note: 'export.damage-note' } : choice,
);

interface Props {
  /** Asks where to save, and gives the file written, or null. */
  write: (format: ReportFormat) => Promise<string | null>;
  choices?: Choice[];
}

export function ExportMenu({ write, choices = CHOICES }: Props): ReactNode {
  const [busy, setBusy] = useState(false);
  const [open, setOpen] = useState(false);
  useMenuCommand('export', () => setOpen(true));
  const save = async (format: ReportFormat): Promise<void> => {
    setBusy(true);
    const path = await write(format).finally(() => setBusy(false));
    if (path === null) return;
    notify({
      tone: 'done',
      text: message('common.saved', { name: nameOf(path) }),
      action: {
        label: message('export.show-report'),
        run: () => attempt(() => bridge.request('show-last-export')),
      },
    });
  };
  const trigger = (
    <button className="button" title={message('common.export-a-report')}>
      <Download size={16} /> {busy ? message('common.exporting') : message('export.export')}{' '}
      <ChevronUp size={15} />
    </button>
  );
  return (
    <Menu trigger={trigger} side="top" open={open} onOpenChange={setOpen}>
      {choices.map(({ format, label, note }) => (
        <MenuItem
          key={format}
          label={message(label)}
          note={message(note)}
          disabled={busy}
          onSelect={() => attempt(() => save(format))}
        />
      ))}
    </Menu>
  );
}
