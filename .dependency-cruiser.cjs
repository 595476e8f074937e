/** The layers of docs/architecture.md. Type imports count, and there are no exceptions. */
const ENGINE = '^electron/engine/';

/** A folder imports only from earlier rows. */
const ENGINE_LAYERS = [
  ['base/'],
  ['system/'],
  ['files/'],
  ['formats/'],
  ['rules/'],
  ['store/'],
  ['match/', 'change/', 'report/'],
  ['jobs/'],
  ['api\\.ts', 'workers/'],
];
const RENDERER_LAYERS = [['ui/'], ['state/'], ['features/'], ['app/']];

const rule = (name, from, to) => ({ name, severity: 'error', from, to });

const layerRules = (name, root, layers) => [
  ...layers.flatMap((row, level) =>
    row.map((folder) =>
      rule(
        name,
        { path: root + folder },
        { path: root, pathNot: [folder, ...layers.slice(0, level).flat()].map((lower) => root + lower) },
      ),
    ),
  ),
  rule(`${name}: a file outside them`, { path: root, pathNot: layers.flat().map((one) => root + one) }, {}),
];

const OURS = '^(electron|renderer|shared|scripts|test)/';
const ELECTRON = '^node_modules/electron/';

module.exports = {
  forbidden: [
    rule('no cycle', {}, { circular: true }),
    rule('unresolved', {}, { couldNotResolve: true }),
    ...layerRules("the engine's layers", ENGINE, ENGINE_LAYERS),
    ...layerRules("the window's layers", '^renderer/', RENDERER_LAYERS),
    rule(
      'features stay apart',
      { path: '^renderer/features/([^/]+)/' },
      { path: '^renderer/features/', pathNot: '^renderer/features/$1/' },
    ),
    rule(
      'front ends use api.ts and base/ only',
      { path: '^electron/(main|cli)/' },
      { path: ENGINE, pathNot: `${ENGINE}(api\\.ts|base/)` },
    ),
    rule('shared stands alone', { path: '^shared/' }, { path: OURS, pathNot: '^shared/' }),
    rule('the page uses shared only', { path: '^renderer/' }, { path: OURS, pathNot: '^(renderer|shared)/' }),
    rule('the engine uses shared only', { path: ENGINE }, { path: OURS, pathNot: [ENGINE, '^shared/'] }),
    rule(
      'the command line uses the engine only',
      { path: '^electron/cli/' },
      { path: OURS, pathNot: '^(electron/(cli|engine)|shared)/' },
    ),
    rule(
      'the preload uses shared only',
      { path: '^electron/preload/' },
      { path: OURS, pathNot: '^(electron/preload|shared)/' },
    ),
    rule(
      'main has no page or command',
      { path: '^electron/main/' },
      { path: '^(electron/cli|renderer|scripts|test)/' },
    ),
    rule(
      'no Node in the page',
      { path: '^(renderer|shared|electron/preload)/' },
      { dependencyTypes: ['core'] },
    ),
    rule(
      'Electron in main and the preload only',
      { pathNot: '^electron/(main|preload)/' },
      { path: ELECTRON },
    ),
    rule(
      'React in the page only',
      { pathNot: '^renderer/' },
      { path: '^node_modules/(@types/)?(react|react-dom|zustand)/' },
    ),
    rule('rules are pure', { path: `${ENGINE}rules/` }, { path: '^(node:)?(fs|child_process)(/|$)' }),
    rule('SQLite in store/ only', { pathNot: `${ENGINE}store/` }, { path: 'better-sqlite3' }),
  ],
  options: {
    tsPreCompilationDeps: true,
    doNotFollow: { path: 'node_modules' },
    enhancedResolveOptions: {
      exportsFields: ['exports'],
      conditionNames: ['import', 'require', 'node', 'default', 'types'],
    },
  },
};
