import { runStudy } from "../study/run-study";

void runStudy(process.argv[3]).then(({ analyses, diagnostics }) => {
  for (const { file, start, message } of diagnostics)
    console.error(`${file}:${start.line}:${start.column}: ${message}`);
  const results = Object.fromEntries(analyses.map(({ name, result }) => [name, result]));
  console.log(JSON.stringify({ gridrel: 1, results, diagnostics }));
  process.exitCode = diagnostics.some(({ severity }) => severity === "error") ? 1 : 0;
});
