import { menuKeys } from '../../../shared/desktop.ts';
import { bridge } from '../../ui/bridge.ts';
import { MOD } from '../../ui/use-shortcuts.ts';

const MENU = menuKeys(bridge.platform);

/** For each part of the app, what its keys do. */
export const SHORTCUTS = {
  Everywhere: {
    [MENU['new-scan']]: 'New scan',
    [MENU['add-folders']]: 'Add folders',
    [MENU.backup]: 'Check a backup',
    [`H, ${MENU.history}`]: 'History',
    [MENU.settings]: 'Settings',
    [`${MOD}+Plus`]: 'Make everything larger',
    [`${MOD}+Minus`]: 'Make everything smaller',
    [`${MOD}+0`]: 'Back to the usual size',
    [`?, ${MENU.shortcuts}`]: 'These shortcuts',
  },
  Review: {
    '↑ ↓': 'Choose a group, in the list',
    Enter: 'Compare the chosen group',
    '1 to 9': 'Keep that file of the group',
    'Shift+1 to 9': 'Mark or unmark that file',
    M: 'Mark the group’s copies',
    U: 'Unmark the whole group',
    N: 'Not duplicates, or take that back',
    [MENU.undo]: 'Undo the last marking',
    R: 'Keep rules',
    C: 'Clean up (asks first)',
    [MENU.find]: 'Search',
    [MENU.export]: 'Export a report',
  },
  Compare: {
    B: 'Keep the best, and go on',
    A: 'Keep all, and go on',
    '1, 2': 'Keep only that file, and go on',
    P: 'Keep the best under the name and folder of file 2',
    N: 'Not duplicates',
    '← →': 'Previous or next group',
    '↑ ↓': 'Compare with another file of the group',
    'F, S, X': 'Flip, side by side, swap sides',
    '+ −': 'Zoom',
    '0, Z': 'Fit, 100%',
    'Shift+arrows': 'Move about the pictures, or skip 5 seconds',
    'Space, K': 'Play or pause both files',
    T: 'Hear the other file, at the same position',
    [MENU.undo]: 'Undo the last marking',
    C: 'Clean up (asks first)',
    Escape: 'Back to the groups',
  },
};
