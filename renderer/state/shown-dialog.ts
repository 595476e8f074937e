import { create } from 'zustand';

type DesktopDialog = 'shortcuts' | 'about' | 'doctor' | null;

export const useShownDialog = create<DesktopDialog>(() => null);

export function showShortcuts(): void {
  useShownDialog.setState('shortcuts');
}

export function showAbout(): void {
  useShownDialog.setState('about');
}

export function showDoctor(): void {
  useShownDialog.setState('doctor');
}

export function closeDialog(): void {
  useShownDialog.setState(null);
}
