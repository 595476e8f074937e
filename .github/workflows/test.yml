name: Test

on:
  push:
    branches: [main]
  pull_request:
  workflow_call:

permissions:
  contents: read

jobs:
  test:
    strategy:
      fail-fast: false
      matrix:
        os: [ubuntu-24.04, macos-15, windows-2025]
    runs-on: ${{ matrix.os }}
    timeout-minutes: 60
    steps:
      # Fixtures and stored releases are compared byte for byte.
      - run: git config --global core.autocrlf false
      - uses: actions/checkout@v4
      - uses: actions/setup-node@v4
        with:
          # The oldest that a clone has to work on. The scripts bring their own.
          node-version: 20
          cache: npm
      - run: npm run build
      # A step of its own, so that a failed download fails the job. `npm test` would take the offline Electron.
      - name: Download official Electron
        run: node_modules/node/bin/node node_modules/electron/install.js
        shell: bash

      - name: System packages
        if: runner.os == 'Linux'
        run: |
          sudo node_modules/node/bin/node scripts/tasks.ts system-packages
          # Chromium's sandbox and the tests of mounts need user namespaces.
          sudo sysctl kernel.apparmor_restrict_unprivileged_userns=0
      - run: brew install ffmpeg
        if: runner.os == 'macOS'
      - run: choco install ffmpeg --no-progress
        if: runner.os == 'Windows'
      # The runner's own folder for temporary files is on D:, and the user's is on C:.
      - name: Name a second drive
        if: runner.os == 'Windows'
        run: |
          if [ "${RUNNER_TEMP:0:1}" != C ]; then echo "TWINSIFT_SECOND_DRIVE=$RUNNER_TEMP" >> "$GITHUB_ENV"; fi
        shell: bash

      - run: .ci/run
        if: runner.os == 'Linux'
      - run: npm test
        if: runner.os != 'Linux'

      - uses: actions/upload-artifact@v4
        if: failure()
        with:
          name: test-results-${{ matrix.os }}
          path: out/test-results
          if-no-files-found: ignore
