import { ChevronUp, Download } from 'lucide-react';
import { useState, type ReactNode } from 'react';
import type { ReportFormat } from '../../shared/scan.ts';
import { bridge } from './bridge.ts';
import { useMenuCommand } from './desktop/use-menu-command.ts';
import { attempt, notify } from './notify.ts';
import { nameOf } from './text/path-parts.ts';
import { Menu, MenuItem } from './menu.tsx';

interface Choice {
  format: ReportFormat;
  label: string;
  note: string;
}

const CHOICES: Choice[] = [
  { format: 'html', label: 'Web page (HTML)', note: 'One file with thumbnails, to read or send' },
  { format: 'csv', label: 'Spreadsheet (CSV)', note: 'One row a file, for Excel and the like' },
  { format: 'text', label: 'Plain text', note: 'A simple list' },
  { format: 'json', label: 'JSON', note: 'Every detail, for scripts' },
  { format: 'fdupes', label: 'Paths only (fdupes)', note: 'For tools that read fdupes lists' },
];

export const PAIR_CHOICES: Choice[] = [
  { format: 'html', label: 'Web page (HTML)', note: 'The pairs of folders, to read or send' },
  { format: 'csv', label: 'Spreadsheet (CSV)', note: 'One row a pair, for Excel and the like' },
  ...CHOICES.slice(2),
];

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
      text: `Saved ${nameOf(path)}`,
      action: { label: 'Show report', run: () => attempt(() => bridge.request('show-last-export')) },
    });
  };
  const trigger = (
    <button className="button" title="Export a report">
      <Download size={16} /> {busy ? 'Exporting…' : 'Export'} <ChevronUp size={15} />
    </button>
  );
  return (
    <Menu trigger={trigger} side="top" open={open} onOpenChange={setOpen}>
      {choices.map(({ format, ...words }) => (
        <MenuItem key={format} {...words} disabled={busy} onSelect={() => attempt(() => save(format))} />
      ))}
    </Menu>
  );
}
