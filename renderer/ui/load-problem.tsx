import { TriangleAlert } from 'lucide-react';
import type { ReactNode } from 'react';
import { message } from '../../shared/messages/message.ts';
import { EmptyState } from './empty-state.tsx';

export function LoadProblem({ problem, retry }: { problem: string; retry: () => void }): ReactNode {
  return (
    <EmptyState icon={TriangleAlert} title={message('list.load-failed')} text={problem}>
      <button className="button" onClick={retry}>
        {message('common.try-again')}
      </button>
    </EmptyState>
  );
}
