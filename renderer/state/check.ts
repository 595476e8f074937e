/** The check for damage being put together, and its result. */
import { create } from 'zustand';
import type { CheckOverview } from '../../shared/check.ts';
import { message } from '../../shared/messages/message.ts';
import { bridge } from '../ui/bridge.ts';
import { attempt, notify } from '../ui/notify.ts';
import { runJob, useJob } from './job.ts';
import { showJob } from './session.ts';
import { useSettings } from './settings.ts';
import { useWork } from './work.ts';

export type Side = 'paths' | 'sources';

interface Check extends Record<Side, string[]> {
  /** Those of the scan that led here. */
  protect: string[];
  decode: boolean;
  /** Null while the folders are being chosen. */
  result: CheckOverview | null;
}

export const useCheck = create<Check>(() => ({
  paths: [],
  sources: [],
  protect: [],
  decode: false,
  result: null,
}));

export const forgetCheck = (): void => useCheck.setState({ result: null });
const show = (result: CheckOverview): void => useCheck.setState({ result });

// Undo or a clean-up may change the very files that the result speaks of.
useWork.subscribe(({ step }) => step?.name === 'working' && forgetCheck());

export function showCheck(): void {
  const { library } = useSettings.getState();
  if (library !== null && useCheck.getState().paths.length === 0) useCheck.setState({ paths: [library] });
  showJob('check');
}

export function addToCheck(added: string[], side: Side = 'paths'): void {
  if (useJob.getState().work) return notify({ tone: 'info', text: message('app.let-this-finish-first') });
  if (added.length > 0)
    useCheck.setState((check) => ({ [side]: [...new Set([...check[side], ...added])], result: null }));
}

export function startCheck(): void {
  const { paths, sources, protect, decode } = useCheck.getState();
  forgetCheck();
  void runJob('verify', () => bridge.request('check-damage', { paths, sources, protect, decode }), show);
}

export function checkScanned(roots: string[], protect: string[]): void {
  useCheck.setState({ paths: [...new Set([...roots, ...protect])], sources: [], protect, result: null });
  showJob('check');
  startCheck();
}

/** One file, or with null all that have a good copy. */
export function repair(checkId: number, index: number | null): void {
  void runJob('repair', () => bridge.request('repair-damaged', { checkId, index }), show);
}

export function acceptChange(checkId: number, index: number): void {
  attempt(async () => show(await bridge.request('accept-change', { checkId, index })));
}
