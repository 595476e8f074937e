import type { MouseEvent } from 'react';
import { bridge } from '../bridge.ts';
import { attempt } from '../notify.ts';
import { isTextField } from './text-field.ts';

export interface ContextEntry {
  label: string;
  run: () => void;
  enabled?: boolean;
}

const LONGEST_LABEL = 100;

function shortened(label: string): string {
  const half = LONGEST_LABEL / 2;
  return label.length > LONGEST_LABEL ? `${label.slice(0, half)}…${label.slice(-half)}` : label;
}

function isSelected(target: EventTarget): boolean {
  const selection = getSelection();
  return target instanceof Node && !!selection?.toString() && selection.containsNode(target, true);
}

/** Shows the system's own menu. Null is a separator, and false is left out. Text keeps its Cut, Copy and Paste. */
export function showContextMenu(event: MouseEvent, entries: (ContextEntry | null | false)[]): void {
  if (isTextField(event.target) || isSelected(event.target)) return;
  event.stopPropagation();
  getSelection()?.removeAllRanges();
  const shown = entries.filter((entry) => entry !== false);
  const items = shown.map(
    (entry) => entry && { label: shortened(entry.label), enabled: entry.enabled ?? true },
  );
  // The event is left to run its course first, which tells the main process where a key asked for the menu.
  setTimeout(attempt, 0, async () => {
    const chosen = await bridge.request('show-context-menu', items);
    if (chosen !== null) shown[chosen]?.run();
  });
}
