// Imports point the way that data flows. Each folder of server/src may import from itself and from those listed.
const LAYERS = {
  model: [],
  formats: ["model"],
  engine: ["model"],
  views: ["model"],
  analyses: ["model", "formats", "engine"],
  study: ["model", "formats", "engine", "analyses"],
  editor: ["model", "formats", "engine", "analyses", "study", "views"],
  cli: ["model", "formats", "engine", "analyses", "study", "views"],
};
const OURS = "^(client|server|webviews)/";
const layers = (...names) => `^server/src/(${names.join("|")})/`;
const forbid = (name, from, to) => ({ name, severity: "error", from, to });

module.exports = {
  forbidden: [
    ...Object.entries(LAYERS).map(([layer, below]) =>
      forbid(`${layer}-imports-downwards`, { path: layers(layer) }, { path: OURS, pathNot: layers(layer, ...below) }),
    ),
    forbid(
      "webviews-only-draw",
      { path: "^webviews/" },
      { path: OURS, pathNot: ["^webviews/", layers("model", "views")] },
    ),
    forbid("webviews-run-in-a-browser", { path: "^webviews/" }, { dependencyTypes: ["core"] }),
    forbid(
      "engine-knows-no-files",
      { path: layers("model", "engine", "analyses") },
      { path: "^(node:)?(fs|child_process)(/|$)" },
    ),
    forbid("vscode-only-in-client", { path: OURS, pathNot: "^client/" }, { path: "(^|/)vscode(/|$)" }),
    forbid(
      "toolkit-in-one-module",
      { path: OURS, pathNot: "^webviews/shared/toolkit\\.ts$" },
      { path: "webview-ui-toolkit" },
    ),
    forbid("no-cycles", { path: OURS }, { circular: true }),
  ],
  options: {
    doNotFollow: { path: "node_modules" },
    // Imports of types count too.
    tsPreCompilationDeps: true,
    tsConfig: { fileName: "tsconfig.json" },
    enhancedResolveOptions: { exportsFields: ["exports"], conditionNames: ["import", "require", "node", "default"] },
  },
};
