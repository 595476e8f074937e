/** The jobs that Home offers besides freeing space, which is a scan. Home, the menu and the top bar follow this list. */
import { FolderInput, ScanSearch, ShieldCheck, Wrench, type LucideIcon } from 'lucide-react';
import type { JobName } from '../../shared/desktop.ts';
import type { PlainCode } from '../../shared/messages/message.ts';
import { showBackup } from './backup.ts';
import { addToCheck, showCheck } from './check.ts';
import { findFirst, showFind } from './find.ts';
import { addSources, showGather } from './gather.ts';

interface HomeJob {
  icon: LucideIcon;
  title: PlainCode;
  /** What it is for, in a sentence. */
  note: PlainCode;
  open: () => void;
  /** Takes what is dropped anywhere on its screen. Without it, the screen has zones of its own. */
  takeDropped?: (paths: string[]) => void;
}

export const HOME_JOBS: Record<JobName, HomeJob> = {
  gather: {
    icon: FolderInput,
    title: 'gather.title',
    note: 'home.gather-note',
    open: showGather,
    takeDropped: addSources,
  },
  backup: {
    icon: ShieldCheck,
    title: 'common.is-this-backed-up',
    note: 'start.backup-note',
    open: showBackup,
  },
  check: {
    icon: Wrench,
    title: 'check.title',
    note: 'home.check-note',
    open: showCheck,
    takeDropped: addToCheck,
  },
  'find-picture': {
    icon: ScanSearch,
    title: 'finding.title',
    note: 'finding.note',
    open: showFind,
    takeDropped: findFirst,
  },
};
