import { bridge } from '../ui/bridge.ts';

const LONGEST = 10_000;

export function logError(error: unknown): void {
  const text = (error instanceof Error && error.stack) || String(error);
  // A failure to log must not be an error to log.
  bridge.request('log-error', text.slice(0, LONGEST)).catch(() => undefined);
}

export function logUncaughtErrors(): void {
  window.addEventListener('error', (event) => logError(event.error ?? event.message));
  window.addEventListener('unhandledrejection', (event) => logError(event.reason));
}
