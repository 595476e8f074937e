import { useEffect, useRef, type RefObject } from 'react';
import { useWork } from '../../state/work.ts';
import { isFocusLost } from '../../ui/use-shortcuts.ts';

/** Takes the focus when nothing has it, so that Tab leads to the view's buttons. Not a button itself, which a stray Enter would press. */
export function useStrayFocus<View extends HTMLElement>(): RefObject<View | null> {
  const view = useRef<View>(null);
  const isWorking = useWork(({ step }) => step !== null);
  useEffect(() => {
    if (!isWorking && isFocusLost()) view.current?.focus();
  }, [isWorking]);
  return view;
}
