import { useEffect, useMemo, useState } from 'react';
import type { CleanOptions, PlanPreview } from '../../../shared/clean.ts';
import { bridge } from '../../ui/bridge.ts';
import { messageOf } from '../../ui/notify.ts';

interface Planning {
  plan?: PlanPreview;
  problem?: string;
  retry: () => void;
}

/** The plan for exactly these options: none while it is being made, so a stale one cannot be started. */
export function usePlan(scanId: number, options: CleanOptions): Planning {
  const [tries, setTries] = useState(0);
  const question = useMemo(() => ({ argument: { scanId, ...options }, tries }), [scanId, options, tries]);
  const [answer, setAnswer] = useState<{ question: unknown; plan?: PlanPreview; problem?: string }>();

  useEffect(() => {
    let wanted = true;
    bridge.request('plan-clean', question.argument).then(
      (plan) => wanted && setAnswer({ question, plan }),
      (error: unknown) => wanted && setAnswer({ question, problem: messageOf(error) }),
    );
    return () => {
      wanted = false;
    };
  }, [question]);

  return { ...(answer?.question === question ? answer : {}), retry: () => setTries(tries + 1) };
}
