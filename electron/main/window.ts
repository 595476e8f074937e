import { join } from 'node:path';
import { BrowserWindow, nativeImage, nativeTheme, screen } from 'electron';
import { log, logError } from './log.ts';
import { PAGE_URL } from './protocols.ts';
import { placeOfWindow, rememberPlace, SMALLEST } from './window-place.ts';

/** The page's own background colours, so that nothing flashes while it loads or is resized. */
const BACKGROUND = { light: '#f6f6f8', dark: '#141518' };
const CRASH_LOOP_MS = 10_000;
const PAINT_WAIT_MS = 500;

function background(): string {
  return nativeTheme.shouldUseDarkColors ? BACKGROUND.dark : BACKGROUND.light;
}

/** Under Wayland, the default since Electron 38, a hidden window may never be painted. */
function whenPainted(window: BrowserWindow, show: () => void): void {
  let waiting = true;
  function showOnce(): void {
    if (waiting && !window.isDestroyed()) show();
    waiting = false;
  }
  window.once('ready-to-show', showOnce);
  window.webContents.once('did-stop-loading', () => setTimeout(showOnce, PAINT_WAIT_MS));
}

export function createWindow(dataDir: string): BrowserWindow {
  const areas = screen.getAllDisplays().map(({ workArea }) => workArea);
  const { bounds, maximized } = placeOfWindow(dataDir, screen.getPrimaryDisplay().workArea, areas);
  const window = new BrowserWindow({
    title: 'Twinsift',
    ...bounds,
    minWidth: SMALLEST.width,
    minHeight: SMALLEST.height,
    show: false,
    backgroundColor: background(),
    webPreferences: {
      preload: join(__dirname, '../preload/index.cjs'),
      sandbox: true,
      contextIsolation: true,
      nodeIntegration: false,
      webviewTag: false,
      spellcheck: false,
    },
  });
  whenPainted(window, () => {
    rememberPlace(window, dataDir);
    if (maximized) window.maximize();
    window.show();
    // Elsewhere the program's own icon is used. Set late, since decoding it would hold up the first paint.
    if (process.platform === 'linux')
      window.setIcon(nativeImage.createFromPath(join(__dirname, '../icon.png')));
  });

  function followTheme(): void {
    window.setBackgroundColor(background());
    if (process.platform !== 'linux') return;
    // The bar takes the desktop's colours, not the app's. In the dark it waits for the Alt key.
    window.setAutoHideMenuBar(nativeTheme.shouldUseDarkColors);
    window.setMenuBarVisibility(!nativeTheme.shouldUseDarkColors);
  }
  followTheme();
  nativeTheme.on('updated', followTheme);
  window.on('closed', () => nativeTheme.off('updated', followTheme));

  let lastCrash = 0;
  window.webContents.on('render-process-gone', (_event, { reason, exitCode }) => {
    log(`The page ended: ${reason}, code ${exitCode}`);
    if (reason !== 'clean-exit' && Date.now() - lastCrash > CRASH_LOOP_MS) setImmediate(loadPage, window);
    lastCrash = Date.now();
  });
  return window;
}

export function loadPage(window: BrowserWindow): void {
  if (window.isDestroyed()) return;
  window.loadURL(PAGE_URL).catch((error: unknown) => logError('The page did not load', error));
}

export function reveal(window: BrowserWindow): void {
  if (window.isDestroyed()) return;
  if (window.isMinimized()) window.restore();
  window.show();
}
