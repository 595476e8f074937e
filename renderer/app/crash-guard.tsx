import { TriangleAlert } from 'lucide-react';
import { Component, type ReactNode } from 'react';
import { message } from '../../shared/messages/message.ts';
import { logError } from './log-errors.ts';
import { messageOf } from '../ui/notify.ts';
import { EmptyState } from '../ui/empty-state.tsx';

/** Keeps a fault in drawing from leaving a blank window. React offers this only to classes. */
export class CrashGuard extends Component<{ children: ReactNode }, { problem: string | null }> {
  override state: { problem: string | null } = { problem: null };

  static getDerivedStateFromError(error: unknown): { problem: string } {
    return { problem: messageOf(error) };
  }

  override componentDidCatch(error: unknown): void {
    logError(error);
  }

  override render(): ReactNode {
    if (this.state.problem === null) return this.props.children;
    return (
      <main className="app">
        <EmptyState
          icon={TriangleAlert}
          title={message('app.crash-title')}
          text={message('app.crash', { problem: this.state.problem })}
        >
          <button className="button primary" onClick={() => this.setState({ problem: null })}>
            {message('common.try-again')}
          </button>
        </EmptyState>
      </main>
    );
  }
}
