/** Changes to what stays and what goes. */
import type { Argument } from '../../shared/ipc.ts';
import { message } from '../../shared/messages/message.ts';
import type { GroupQuery, Marking } from '../../shared/review.ts';
import type { KeepRule } from '../../shared/scan.ts';
import { bridge } from '../ui/bridge.ts';
import { markingText } from '../ui/text/marking-text.ts';
import { attempt, dismiss, notify, type Notice } from '../ui/notify.ts';
import { chooseGroup, useReview } from './review.ts';
import { refreshReview, useSession } from './session.ts';

let queue: Promise<unknown> = Promise.resolve();
let lastNotice: Notice | undefined;
let showUndone: (() => Promise<void>) | undefined;

/** Says how to bring the change under way back into sight, if the next change is its Undo. */
export function whenUndone(show: () => Promise<void>): void {
  showUndone = show;
}

/** Its Undo would take back the wrong thing once anything else has changed. */
export function dismissMarkingNotice(): void {
  if (lastNotice) dismiss(lastNotice);
}

/** One at a time, so that quick key presses take effect in their order. */
export function inTurn(work: () => Promise<void>): void {
  const turn = queue.then(work);
  queue = turn.catch(() => undefined);
  attempt(() => turn);
}

export function change(ask: () => Promise<Marking>, say: (changed: number) => string, undoable = true): void {
  inTurn(async () => {
    const earlier = showUndone;
    const { changed, left } = await ask();
    if (showUndone === earlier) showUndone = undefined;
    await refreshReview();
    dismissMarkingNotice();
    const text = `${say(changed)} ${markingText.left(left)}`.trim();
    if (text === '') return;
    const action = undoable && changed > 0 ? { label: message('common.undo'), run: undoMarking } : undefined;
    lastNotice = { tone: left.length > 0 ? 'info' : 'done', text, action };
    notify(lastNotice);
  });
}

export function mark(scope: Argument<'mark'>['scope'], marked: boolean): void {
  // What happens to one file or group is in plain sight.
  const inSight = 'fileId' in scope || 'groupId' in scope;
  change(
    () => bridge.request('mark', { scope, marked }),
    (changed) => (inSight ? '' : markingText.marked(changed, marked)),
  );
}

export function setKeeper(fileId: number): void {
  change(
    () => bridge.request('set-keeper', { fileId }),
    () => '',
  );
}

export function confirmGroup(groupId: number): void {
  change(
    () => bridge.request('confirm-group', { groupId }),
    () => '',
  );
}

export function keepAlbum(groupId: number, folder: string | null): void {
  change(
    () => bridge.request('keep-album', { groupId, folder }),
    () => '',
  );
}

export function takePlace(fileId: number, wanted: boolean): void {
  change(
    () => bridge.request('take-place', { fileId, wanted }),
    () => '',
  );
}

export function bringIn(query: GroupQuery): void {
  change(
    () => bridge.request('bring-in', { query }),
    (changed) => markingText.marked(changed, true),
  );
}

export function setStrictness(scanId: number, strictness: number, onDone: () => void): void {
  inTurn(async () => {
    try {
      await bridge.request('set-strictness', { scanId, strictness });
      dismissMarkingNotice();
      await refreshReview();
    } finally {
      onDone();
    }
  });
}

export function applyKeepRules(scanId: number, keep: KeepRule[]): void {
  change(() => bridge.request('apply-keep-rules', { scanId, keep }), markingText.rules);
}

export function dismissGroup(groupId: number, dismissed: boolean): void {
  change(
    async () => {
      const marking = await bridge.request('dismiss-group', { groupId, dismissed });
      if (useReview.getState().chosen?.id === groupId) chooseGroup(null);
      // If Undo brings it back before another is chosen.
      useReview.setState({ wantedId: groupId });
      return marking;
    },
    () => (dismissed ? message('marking.dismissed') : message('marking.back-among-the-duplicates')),
  );
}

export function undoMarking(): void {
  const scanId = useSession.getState().overview?.scan.id;
  if (scanId === undefined) return;
  let possible = false;
  change(
    async () => {
      possible = useSession.getState().overview?.canUndoMarking === true;
      if (!possible) return { changed: 0, left: [] };
      const marking = await bridge.request('undo-marking', { scanId });
      await showUndone?.();
      return marking;
    },
    () => (possible ? message('marking.undone') : message('marking.no-marking-to-undo')),
    false,
  );
}
