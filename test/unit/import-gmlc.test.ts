import { expect, it } from "vitest";
import { caseOf } from "../support/imports";

const TABLES = {
  "rts/bus.csv": "Bus ID,MW Load,MVAR Load,MW Shunt G,MVAR Shunt B,lat,lng\n1,108,22,0.1,-100,400,500\n2,0,0,0,0,NA,NA",
  "rts/gen.csv": "GEN UID,Bus ID,PMax MW,QMax MVAR,QMin MVAR,FOR,MTTF Hr,MTTR Hr\nG,1,20,10,-5,0.1,450,50",
  "rts/branch.csv": "UID,From Bus,To Bus,R,X,B,Cont Rating,Tr Ratio\nA1,1,2,0.003,0.014,0.461,175,1.015",
};

const withUnit = (from: string, to: string) =>
  caseOf("rts", { ...TABLES, "rts/gen.csv": TABLES["rts/gen.csv"].replace(from, to) });

it("keeps AC data, and takes no location from coordinates that are not on the Earth", () => {
  expect(caseOf("rts", TABLES)).toEqual({
    buses: [{ id: "1", load: 108, reactiveLoad: 22, shunt: -100, shuntLoad: 0.1, position: [500, 400] }, { id: "2" }],
    generators: [{ id: "G", bus: "1", capacity: 20, reactive: [-5, 10], mttf: 450, repairTime: 50 }],
    branches: [
      { id: "A1", from: "1", to: "2", reactance: 0.014, resistance: 0.003, charging: 0.461, tap: 1.015, rating: 175 },
    ],
    locate: expect.any(Function),
    warnings: [],
  });
});

it("only warns of AC data that is not a number", () => {
  expect(withUnit("-5", "tbd").warnings).toEqual(["AC data that is not a number is left out: G."]);
});

it("warns of a forced outage rate that contradicts the times, beyond rounding", () => {
  expect(withUnit("0.1", "0.02").warnings).toEqual([expect.stringMatching(/^FOR contradicts.*G \(0.02 against 0.1\)/)]);
  expect(withUnit("0.1", "0.102").warnings).toEqual([]);
});
