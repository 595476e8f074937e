import { TriangleAlert } from 'lucide-react';
import type { ReactNode } from 'react';
import { EmptyState } from './empty-state.tsx';

export function LoadProblem({ problem, retry }: { problem: string; retry: () => void }): ReactNode {
  return (
    <EmptyState icon={TriangleAlert} title="The list could not be loaded" text={problem}>
      <button className="button" onClick={retry}>
        Try again
      </button>
    </EmptyState>
  );
}
