import { menuKeys } from '../../../shared/desktop.ts';
import { message, type PlainCode } from '../../../shared/messages/message.ts';
import { bridge } from '../../ui/bridge.ts';
import { MOD } from '../../ui/use-shortcuts.ts';

const MENU = menuKeys(bridge.platform);

export type Part = 'everywhere' | 'review' | 'compare';

/** For each part of the app, what its keys do. */
export function shortcuts(): Record<Part, Record<string, PlainCode>> {
  return {
    everywhere: {
      [MENU['new-scan']]: 'common.new-scan',
      [MENU['add-folders']]: 'keys.add-folders',
      [MENU.gather]: 'gather.title',
      [MENU.backup]: 'keys.check-a-backup',
      [MENU.check]: 'check.title',
      [MENU['find-picture']]: 'finding.title',
      [`H, ${MENU.history}`]: 'common.history',
      [MENU.settings]: 'common.settings',
      [`${MOD}++`]: 'keys.make-everything-larger',
      [`${MOD}+−`]: 'keys.make-everything-smaller',
      [`${MOD}+0`]: 'keys.usual-size',
      [`?, ${MENU.shortcuts}`]: 'keys.these-shortcuts',
    },
    review: {
      '← → ↑ ↓': 'keys.choose-group',
      [message('keys.space')]: 'keys.confirm',
      Enter: 'keys.compare-the-chosen-group',
      [message('keys.digits')]: 'keys.keep-file',
      [message('keys.shift-digits')]: 'keys.toggle-mark',
      M: 'keys.mark-the-groups-copies',
      U: 'keys.unmark-the-whole-group',
      N: 'keys.toggle-dismissed',
      [MENU.undo]: 'keys.undo-the-last-marking',
      R: 'common.keep-rules',
      C: 'keys.clean-up-asks-first',
      [MENU.find]: 'common.search',
      [MENU.export]: 'common.export-a-report',
    },
    compare: {
      B: 'keys.keep-best',
      A: 'keys.keep-all',
      '1, 2': 'keys.keep-only',
      P: 'keys.take-place',
      N: 'common.not-duplicates',
      '← →': 'keys.previous-or-next-group',
      '↑ ↓': 'keys.compare-with-another-file',
      'F, S, X': 'keys.flip-side-by-side',
      'D, L': 'keys.difference-align',
      'G, V': 'keys.series-grid',
      'M, K': 'keys.series-mark',
      '+ −': 'common.zoom',
      '0, Z': 'keys.fit',
      [message('keys.shift-arrows')]: 'keys.pan-or-skip',
      [message('keys.space')]: 'keys.play',
      T: 'keys.hear-other',
      [MENU.undo]: 'keys.undo-the-last-marking',
      C: 'keys.clean-up-asks-first',
      Escape: 'common.back-to-the-groups',
    },
  };
}
