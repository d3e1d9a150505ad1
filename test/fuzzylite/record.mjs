// Writes what fuzzylite gives for each case to recorded.json, so that the tests need no fuzzylite.
import { writeFileSync } from "node:fs";
import { CASES, GRID } from "./cases.mjs";
import { evaluate } from "./evaluate.mjs";

const SLICES = 100_000;

const recorded = Object.entries(CASES).map(([name, text]) => [name, evaluate(name, text, GRID, SLICES)]);
writeFileSync(new URL("recorded.json", import.meta.url), JSON.stringify(Object.fromEntries(recorded)));
