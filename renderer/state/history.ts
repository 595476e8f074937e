import { create } from 'zustand';
import type { Cleanup } from '../../shared/clean.ts';
import { message } from '../../shared/messages/message.ts';
import { bridge } from '../ui/bridge.ts';
import { dismiss, messageOf, notify, type Notice } from '../ui/notify.ts';
import { useSession } from './session.ts';

const TOLD_KEY = 'interrupted-clean-up-told';

interface History {
  /** Null until they have been listed. */
  cleanups: Cleanup[] | null;
  problem: string | null;
  /** Null stands for the newest. */
  chosenId: number | null;
  /** While it has words, the files found stand in place of the chosen clean-up. */
  search: string;
}

export const useHistory = create<History>(() => ({
  cleanups: null,
  problem: null,
  chosenId: null,
  search: '',
}));

/** Listing them also has the engine recover a clean-up whose process was killed. */
export async function loadCleanups(): Promise<void> {
  try {
    useHistory.setState({ cleanups: await bridge.request('list-cleanups'), problem: null });
  } catch (error) {
    useHistory.setState({ problem: messageOf(error) });
  }
}

export function showHistory(chosenId: number | null = null): void {
  useHistory.setState({ chosenId, search: '' });
  useSession.setState({ inHistory: true });
  void loadCleanups();
}

/** Says so once for each interrupted clean-up, not at every start. */
export async function tellOfInterruption(): Promise<void> {
  await loadCleanups();
  const cleanup = useHistory.getState().cleanups?.find(({ state }) => state === 'interrupted');
  if (!cleanup || localStorage.getItem(TOLD_KEY) === String(cleanup.started)) return;
  localStorage.setItem(TOLD_KEY, String(cleanup.started));
  const notice: Notice = {
    tone: 'info',
    text:
      cleanup.action === 'gather'
        ? message('gathering.state.interrupted')
        : cleanup.action === 'repair'
          ? message('repair.unfinished')
          : cleanup.files === 0
            ? message('history.interrupted')
            : message('history.interrupted-after', { count: cleanup.files }),
    action: {
      label: message('common.show-in-history'),
      run() {
        dismiss(notice);
        showHistory(cleanup.id);
      },
    },
  };
  notify(notice);
}
