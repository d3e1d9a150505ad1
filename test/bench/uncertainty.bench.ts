// What 10,000 exact draws on RTS-79 cost in ordinary runs, and the RBTS distributions beside Zhao's.
import path from "node:path";
import { printTable, timeStudy } from "./measure";

const time = (name: string, analysis: object, runs: number) =>
  timeStudy({ case: path.resolve(`examples/${name}.case.yaml`), analyses: { it: analysis } }, { runs });
const varied = (factor: object) => ({ type: "uncertainty", vary: { failureRate: factor, repairTime: factor } });

const TRIANGULAR = { triangular: [0.5, 1, 1.5] };
const ordinary = time("rts79", { type: "adequacy" }, 3);
const drawn = time("rts79", { ...varied(TRIANGULAR), samples: 10_000 }, 2);
const cost = (run: string, { seconds, megabytes, results }, target: string) => ({
  run,
  states: results.it.states,
  seconds,
  "ordinary runs": seconds / ordinary.seconds,
  megabytes,
  target,
});
printTable("Parameter uncertainty on RTS-79, for the system and every bus", [
  cost("adequacy", ordinary, ""),
  cost("10,000 draws by all three methods", drawn, "at most 20, under 500 MB"),
]);

// The paper's Tables I to III: the mean and deviation by the linear, quadratic and Monte Carlo methods.
const PAPER = [
  {
    factor: TRIANGULAR,
    lolp: [0.0089, 0.002, 0.0099, 0.0017, 0.0098, 0.0019],
    eens: [960.7, 242.6, 1070.2, 201.6, 1051.2, 228.7],
    lolf: [4.0381, 0.5396, 4.1846, 0.5125, 4.1537, 0.5292],
  },
  {
    factor: { uniform: [0.5, 1.5] },
    lolp: [0.008, 0.0029, 0.0101, 0.0022, 0.0096, 0.0026],
    eens: [861.2, 357.8, 1090.6, 264.7, 1043.1, 319.9],
    lolf: [3.8994, 0.7713, 4.2033, 0.712, 4.1457, 0.7546],
  },
  {
    factor: { normal: [1, 0.2] },
    lolp: [0.009, 0.0021, 0.0098, 0.0039, 0.0096, 0.0018],
    eens: [965.9, 257.5, 1074.7, 487.5, 1052.6, 229],
    lolf: [4.0458, 0.5494, 4.207, 0.7204, 4.172, 0.5175],
  },
];
for (const { factor, ...printed } of PAPER) {
  const result = time("rbts", { ...varied(factor), samples: 20_000 }, 1).results.it;
  const rows = Object.entries(printed).flatMap(([index, figures]) =>
    ["linear", "quadratic", "exact"].map((method, i) => ({
      index: index.toUpperCase(),
      method,
      "paper's mean": String(figures[2 * i]),
      mean: result[method][index].mean.toPrecision(4),
      "paper's sd": String(figures[2 * i + 1]),
      sd: result[method][index].sd,
    })),
  );
  printTable(`RBTS with ${Object.keys(factor)[0]} factors`, rows);
}
