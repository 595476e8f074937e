import type { Bridge } from '../../shared/ipc.ts';

declare global {
  interface Window {
    twinsift: Bridge<File>;
  }
}

export const bridge = window.twinsift;
