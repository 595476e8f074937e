/** Gathers what the app loads, and nothing else, in a folder that electron-builder packs whole. */
import { cpSync, rmSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { KERNELS } from '../../electron/engine/system/entry.ts';
import manifest from '../../package.json' with { type: 'json' };
import { OUT, ROOT } from '../checkout.mjs';
import { copyAppModules, type Target } from './app-modules.ts';
import { appBundles } from './bundle-contents.ts';
import { writeNotices } from './notices.ts';
import { checkWindowsImports } from './windows-libraries.ts';

/** The part that is the same on every system. */
export function stageApp(folder: string): void {
  const bundles = appBundles(OUT);
  for (const file of [...bundles.map((bundle) => bundle.file), `main/${KERNELS}`, 'icon.png']) {
    cpSync(join(OUT, file), join(folder, file));
  }
  cpSync(join(ROOT, 'LICENSE'), join(folder, 'LICENSE'));
  writeNotices(folder, bundles);
  const { name, productName, version, description, author, license } = manifest;
  const app = { name, productName, version, description, author, license, main: 'main/index.cjs' };
  writeFileSync(join(folder, 'package.json'), JSON.stringify(app));
}

/** Replaces the modules of the architecture before. */
export async function stageModules(folder: string, target: Target): Promise<void> {
  rmSync(join(folder, 'node_modules'), { recursive: true, force: true });
  await copyAppModules(join(folder, 'node_modules'), target);
  if (target.platform === 'win32') checkWindowsImports(folder);
}
