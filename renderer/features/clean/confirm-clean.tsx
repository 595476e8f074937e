import { TriangleAlert } from 'lucide-react';
import { useState, type ReactNode } from 'react';
import { actionPhrase } from '../../../shared/clean-wording.ts';
import { markedOf, type CleanOptions } from '../../../shared/clean.ts';
import { message } from '../../../shared/messages/message.ts';
import { Dialog } from '../../ui/dialog.tsx';
import { EmptyState } from '../../ui/empty-state.tsx';
import { useSettings } from '../../state/settings.ts';
import { cancelWork, showStep, startClean, useWork } from '../../state/work.ts';
import { ActionChoice } from './action-choice.tsx';
import { PlanDetails } from './plan-details.tsx';
import { usePlan } from './use-plan.ts';
import { WorkMeter } from '../../ui/work-meter.tsx';
import './confirm-clean.css';

function Planning(): ReactNode {
  const counts = useWork(({ progress }) => (progress?.work === 'plan' ? progress : null));
  return <WorkMeter stage={message('plan.checking-the-marked-files')} counts={counts} />;
}

/** The default action is only chosen beforehand. The focus starts on that choice, never on the button. */
export function ConfirmClean({ scanId }: { scanId: number }): ReactNode {
  const [options, setOptions] = useState<CleanOptions>(() => ({
    action: useSettings.getState().action,
    removeEmptyFolders: false,
  }));
  const { plan, problem, retry } = usePlan(scanId, options);
  const { action } = options;
  const planning = !plan && problem === undefined;
  const close = (): void => {
    if (planning) cancelWork();
    showStep(null);
  };
  const buttons = (
    <>
      <button className="button" onClick={close}>
        {message('common.cancel')}
      </button>
      <button
        className={action === 'delete' ? 'button danger' : 'button primary'}
        disabled={!plan?.files}
        onClick={() => plan && startClean(plan)}
      >
        {plan?.files ? actionPhrase(action, markedOf(plan).files) : message(`action.${action}.title`)}
      </button>
    </>
  );
  return (
    <Dialog title={message('plan.title')} wide onClose={close} buttons={buttons}>
      <div className="confirm-clean">
        <ActionChoice options={options} suggestsOther={Boolean(plan?.withoutTrash)} onChange={setOptions} />
        <div className="plan">
          {planning && <Planning />}
          {plan && (
            <PlanDetails plan={plan} onQuarantine={() => setOptions({ ...options, action: 'quarantine' })} />
          )}
          {problem !== undefined && (
            <EmptyState icon={TriangleAlert} title={message('plan.failed')} text={problem}>
              <button className="button" onClick={retry}>
                {message('common.try-again')}
              </button>
            </EmptyState>
          )}
        </div>
      </div>
    </Dialog>
  );
}
