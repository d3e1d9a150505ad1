// What a whole possibility curve costs on RTS-79, in crisp runs, and its figures beside Miranda's.
import path from "node:path";
import { printTable, timeStudy } from "./measure";

const time = (analysis: object) =>
  timeStudy({ case: path.resolve("examples/rts79.case.yaml"), analyses: { it: analysis } });
const load = { fuzzy: [0.925, 1, 1.075] };
const rates = { failureRate: { fuzzy: [0.8, 1, 1.2] }, repairTime: { fuzzy: [0.9, 1, 1.3] } };

const crisp = time({ type: "adequacy" });
const fuzzyRates = time({ type: "fuzzy-adequacy", vary: rates });
const fuzzyLoad = time({ type: "fuzzy-adequacy", vary: { load } });
const generationOnly = time({ type: "fuzzy-adequacy", vary: { load }, network: false });

const cost = (run: string, { seconds }, target: string) => ({
  run,
  seconds,
  "crisp runs": seconds / crisp.seconds,
  target,
});
printTable("Possibility curves on RTS-79, for the system and every bus", [
  cost("crisp", crisp, ""),
  cost("fuzzy rates and times", fuzzyRates, "at most 2"),
  cost("fuzzy load", fuzzyLoad, "at most 5"),
]);

function spread(model: string, { results }) {
  const { levels } = results.it.system.epns;
  const change = (value: number) => 100 * (value / levels.at(-1).lower - 1);
  return { model, "least (%)": change(levels[0].lower), "greatest (%)": change(levels[0].upper) };
}
printTable("EPNS on RTS-79 for a load within 7.5 %", [
  { model: "Miranda", "least (%)": -77, "greatest (%)": 278 },
  spread("network", fuzzyLoad),
  spread("generation only", generationOnly),
]);
