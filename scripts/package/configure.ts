/** What `npm run package` adds to electron-builder.yml, because it depends on the run. */
import { rm } from 'node:fs/promises';
import { dirname, join } from 'node:path';
import type { Configuration } from 'electron-builder';
import { OFFLINE_VERSION } from '../electron/offline-electron.ts';
import type { Runtime } from '../electron/runtime.ts';
import { checkWindowsImports } from './windows-libraries.ts';

/** Its package, folder, command and menu entry all differ from a release's, so it can replace none of them. */
export const TEST_BUILD = 'twinsift-test-build';

/** electron-builder makes no deb without a home page. */
const NO_HOMEPAGE = 'https://twinsift.invalid';

export function release(env: NodeJS.ProcessEnv): Configuration {
  const { GITHUB_SERVER_URL: server, GITHUB_REPOSITORY: repository } = env;
  const fallback = process.platform === 'linux' ? NO_HOMEPAGE : undefined;
  const homepage = server && repository ? `${server}/${repository}` : fallback;
  const signed = Boolean(env.CSC_LINK || env.CSC_NAME);
  return {
    extraMetadata: { homepage, desktopName: 'twinsift-desktop.desktop' },
    // The whole app, with Electron's own binaries, before an installer is made of it.
    afterPack({ electronPlatformName, appOutDir }) {
      if (electronPlatformName === 'win32') checkWindowsImports(appOutDir);
    },
    // Signed ad hoc, the app has no team, and the hardened runtime would refuse its own libraries.
    ...(!signed && { mac: { identity: '-', hardenedRuntime: false, notarize: false } }),
  };
}

export function testBuild(): Configuration {
  return {
    productName: TEST_BUILD,
    extraMetadata: {
      name: TEST_BUILD,
      homepage: NO_HOMEPAGE,
      desktopName: `${TEST_BUILD}.desktop`,
    },
    directories: { output: 'dist/not-a-release' },
    linux: {
      executableName: TEST_BUILD,
      synopsis: 'Test build of Twinsift, not a release',
      desktop: { entry: { Name: 'Twinsift (test build, not a release)' } },
    },
    deb: { artifactName: '${name}_${version}_NOT-A-RELEASE_${arch}.${ext}' },
  };
}

export function onOfflineElectron({ executable }: Runtime): Configuration {
  return {
    electronDist: dirname(executable),
    electronVersion: OFFLINE_VERSION,
    // The loader that runs a checkout.
    afterExtract: ({ appOutDir }) => rm(join(appOutDir, 'resources/app'), { recursive: true }),
  };
}

/** A workflow passes a secret that is not set as an empty variable, which electron-builder takes for a path. */
export function dropEmptySecrets(env: NodeJS.ProcessEnv): void {
  for (const [name, value] of Object.entries(env)) {
    if (value === '' && /^(WIN_CSC|CSC|APPLE)_/.test(name)) delete env[name];
  }
}
