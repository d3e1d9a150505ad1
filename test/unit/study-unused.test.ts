import { expect, it } from "vitest";
import { checkFile } from "../../server/src/study/check-file";
import { sourcesOf } from "../support/imports";
import { example } from "../support/study";

const OUTAGES = { failureRate: 1, repairTime: 10 };
const gridWith = (town = {}, line = {}) => ({
  buses: [{ id: "plant" }, { id: "town", load: 100, ...town }],
  generators: [{ id: "G", bus: "plant", capacity: 110, ...OUTAGES }],
  branches: [{ id: "L", from: "plant", to: "town", reactance: 0.1, ...OUTAGES, ...line }],
});
const STORM = { rules: "hurricane.fuzzy", regions: { all: ["plant", "town"] }, track: "track.csv" };
const TRACK = "hours,all.wind,all.rain\n1,100,10";
const WEATHER = { normalDuration: 200, adverseDuration: 2, adverseShare: 0.5 };
const LOAD = { spread: 0.02 };
const ADEQUACY = { type: "adequacy" };
const MARKOV = {
  type: "markov",
  rates: { r: 1 },
  transitions: [
    { from: "a", to: "b", rate: "r" },
    { from: "b", to: "a", rate: "r" },
  ],
};

const messagesOf = (name: string, files: Record<string, string>) =>
  checkFile(example(name), sourcesOf(files)).map(({ message }) => message);

function messagesFor(settings: object, ...analyses: object[]) {
  const study = JSON.stringify({ gridrel: 1, case: gridWith(), ...settings, analyses: { ...analyses } });
  return messagesOf("a.study.json", { "a.study.json": study, "track.csv": TRACK });
}

it.each([
  ["storm", { storm: STORM }, ADEQUACY, { type: "short-term", hours: 1 }],
  ["load", { load: LOAD }, { type: "cut-sets" }, ADEQUACY],
  ["weather", { weather: WEATHER }, { type: "state" }, ADEQUACY],
  ["weather", { weather: WEATHER }, { ...ADEQUACY, network: false }, { type: "cut-sets" }],
  ["case", {}, MARKOV, ADEQUACY],
])("warns of %s until an analysis uses it (%#)", (key, settings, ignoring, using) => {
  expect(messagesFor(settings, ignoring)).toEqual([expect.stringContaining(`No analysis uses "${key}"`)]);
  expect(messagesFor(settings, ignoring, using)).toEqual([]);
});

it("warns of weather that no branch feels, and of defaults that no component takes", () => {
  const settings = {
    case: gridWith({}, { exposed: false }),
    weather: WEATHER,
    outages: { defaults: { generators: OUTAGES } },
  };
  expect(messagesFor(settings, ADEQUACY)).toEqual([
    expect.stringContaining('"weather"'),
    expect.stringContaining('"outages.defaults.generators"'),
  ]);
});

it("warns when DC leaves out more than a trace of what shunts draw", () => {
  const warning = expect.stringContaining("Shunts draw 30 MW, which DC leaves out");
  expect(messagesFor({ case: gridWith({ shuntLoad: 30 }) }, ADEQUACY)).toEqual([warning]);
  expect(messagesFor({ case: gridWith({ shuntLoad: 0.05 }) }, ADEQUACY)).toEqual([]);
  const matpower = "mpc.baseMVA = 100; mpc.bus = [1 3 100 0 30]; mpc.gen = [1 0 0 0 0 1 100 1 110 0]; mpc.branch = [];";
  expect(messagesOf("shunt.m", { "shunt.m": matpower })).toEqual([warning]);
});
