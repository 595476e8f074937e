# Run this through `npm run package`. It gathers the app's files in a folder of their own, with the native
# modules of each platform and architecture (scripts/package/), and gives that to electron-builder.
# electron/main/index.ts has the same id, for notifications on Windows.
appId: app.twinsift.desktop
productName: Twinsift
copyright: Copyright © 2026 The Twinsift contributors
artifactName: Twinsift-${version}-${os}-${arch}.${ext}
icon: resources/icon.svg
directories:
  buildResources: resources
  output: dist

# The app makes no network request, so it does not update itself.
publish: null

files:
  - '**/*'
  # electron-builder leaves out a top-level node_modules unless it is a file set of its own.
  - from: node_modules
    to: node_modules
asar:
  smartUnpack: false
asarUnpack:
  - '**/*.node'
  # The LGPL libraries, so that a user can replace them.
  - node_modules/@img/sharp-wasm32/lib/*
  - node_modules/libheif-js/libheif-wasm/*
  - node_modules/@imagemagick/magick-wasm/dist/x86/*
  # Other programs open these.
  - THIRD-PARTY-NOTICES.txt
  - LICENSE

electronFuses:
  # This breaks child_process.fork. The app uses a utility process and threads.
  runAsNode: false
  enableNodeOptionsEnvironmentVariable: false
  enableNodeCliInspectArguments: false
  # Enforced on Windows and macOS. Electron has no such check on Linux.
  enableEmbeddedAsarIntegrityValidation: true
  onlyLoadAppFromAsar: true
  grantFileProtocolExtraPrivileges: false
  loadBrowserProcessSpecificV8Snapshot: false
  # There are no cookies to protect, and this would make the system ask for the user's keychain.
  enableCookieEncryption: false
  # Changing a fuse spoils Electron's own signature, and Apple silicon runs nothing without one.
  resetAdHocDarwinSignature: true

win:
  target:
    - target: nsis
      arch: [x64]
  signExts: ['.node']
nsis:
  oneClick: true
  perMachine: false
  # The journal in the data folder is what undoes a clean-up.
  deleteAppDataOnUninstall: false
  differentialPackage: false
  packElevateHelper: false

mac:
  target:
    - target: dmg
      arch: [x64, arm64]
  category: public.app-category.utilities
  # Electron's own minimum.
  minimumSystemVersion: '13.0'
  darkModeSupport: true
  hardenedRuntime: true
  entitlements: resources/mac/entitlements.plist
  entitlementsInherit: resources/mac/entitlements.plist
  extendInfo:
    # Lets the dock icon take folders, without ever becoming the app that opens them.
    CFBundleDocumentTypes:
      - CFBundleTypeName: Folder
        CFBundleTypeRole: Viewer
        LSHandlerRank: None
        LSItemContentTypes: [public.folder, public.volume]
    NSDesktopFolderUsageDescription: &why Twinsift looks for duplicates in the folders that you choose.
    NSDocumentsFolderUsageDescription: *why
    NSDownloadsFolderUsageDescription: *why
    NSRemovableVolumesUsageDescription: *why
    NSNetworkVolumesUsageDescription: *why
    NSFileProviderDomainUsageDescription: *why
    # Electron's own list asks for devices that the app never uses.
    NSAudioCaptureUsageDescription: null
    NSBluetoothAlwaysUsageDescription: null
    NSBluetoothPeripheralUsageDescription: null
    NSCameraUsageDescription: null
    NSMicrophoneUsageDescription: null
dmg:
  writeUpdateInfo: false

linux:
  target: [AppImage, deb]
  # `twinsift` is the command line.
  executableName: twinsift-desktop
  syncDesktopName: true
  category: Utility;FileTools
  synopsis: Duplicate finder for photos, videos and music
  maintainer: The Twinsift contributors
  mimeTypes: [inode/directory]
  desktop:
    entry:
      GenericName: Duplicate Finder
      Keywords: duplicate;photo;video;music;space;
appImage:
  # The default would turn Chromium's sandbox off everywhere.
  executableArgs: []
deb:
  artifactName: ${name}_${version}_${arch}.${ext}
  packageCategory: utils
  executableArgs: ['%F']
  afterInstall: resources/linux/after-install.sh
  afterRemove: resources/linux/after-remove.sh
  # GTK brings in the rest of what Chromium links. The t64 names are those since Debian 13 and Ubuntu 24.04.
  depends:
    # What the SQLite binary was linked against.
    - libc6 (>= 2.34)
    - libstdc++6 (>= 11)
    - libgtk-3-0t64 | libgtk-3-0
    - libasound2t64 | libasound2
    - libnss3
    - libgbm1
    - libudev1
  # For look-alike videos and music, notifications, and opening files.
  recommends: [ffmpeg, libnotify4, xdg-utils]
