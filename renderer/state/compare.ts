/** Going through the listed groups one by one, in Compare. */
import { message } from '../../shared/messages/message.ts';
import type { Marking } from '../../shared/review.ts';
import type { Group, GroupFile } from '../../shared/scan.ts';
import { bridge } from '../ui/bridge.ts';
import { change, inTurn, whenUndone } from './marking.ts';
import { useReview } from './review.ts';
import { useSession } from './session.ts';

/** A running scan adds groups, so the chosen one is looked for this far around its last place. */
const REACH = 25;

async function step(by: number): Promise<void> {
  const scanId = useSession.getState().overview?.scan.id;
  const { filters, chosen, chosenAt, comparing } = useReview.getState();
  if (scanId === undefined || !comparing) return;
  const offset = Math.max(0, chosenAt - REACH);
  const query = { scanId, ...filters };
  const { rows, total } = await bridge.request('list-groups', { query, offset, limit: 2 * REACH + 1 });
  if (!useReview.getState().comparing) return;
  const found = rows.findIndex(({ id }) => id === chosen?.id);
  const from = comparing.ended ? total : found < 0 ? chosenAt : offset + found;
  const to = Math.max(0, from + by);
  const group = rows[to - offset];
  useReview.setState({ comparing: { total, ended: !group }, ...(group && { chosen: group, chosenAt: to }) });
}

export function stepGroup(by: 1 | -1): void {
  inTurn(() => step(by));
}

export function openCompare(): void {
  const { chosen, filters, listed } = useReview.getState();
  if (chosen && !filters.dismissed) useReview.setState({ comparing: { total: listed, ended: false } });
}

export function compareWith(beside: GroupFile): void {
  useReview.setState(({ listed }) => ({ comparing: { total: listed, ended: false, beside } }));
}

export function closeCompare(): void {
  useReview.setState({ comparing: null });
}

/** Moves on from a group that was just decided. Undo comes back to it. */
async function leave(group: Group, { changed }: Marking, by: number): Promise<void> {
  const { chosen, chosenAt } = useReview.getState();
  if (chosen?.id !== group.id) return;
  async function comeBack(): Promise<void> {
    const { comparing } = useReview.getState();
    if (!comparing) return;
    useReview.setState({ chosen: group, chosenAt, comparing: { ...comparing, ended: false } });
    await step(0);
  }
  if (changed > 0) whenUndone(comeBack);
  await step(by);
}

/** A key pressed twice decides the group on screen twice, never one that has not been seen. */
function decide(group: Group, ask: () => Promise<Marking>): void {
  change(
    async () => {
      const marking = await ask();
      await leave(group, marking, 1);
      return marking;
    },
    () => '',
  );
}

export function keepOnly(group: Group, file: GroupFile): void {
  decide(group, async () => {
    await bridge.request('set-keeper', { fileId: file.id });
    return bridge.request('mark', { scope: { groupId: group.id }, marked: true });
  });
}

export function keepAll(group: Group): void {
  decide(group, () => bridge.request('mark', { scope: { groupId: group.id }, marked: false }));
}

export function dismissCompared(group: Group): void {
  change(
    async () => {
      const marking = await bridge.request('dismiss-group', { groupId: group.id, dismissed: true });
      // The next group has moved up into its place.
      await leave(group, marking, 0);
      return marking;
    },
    () => message('marking.dismissed'),
  );
}
