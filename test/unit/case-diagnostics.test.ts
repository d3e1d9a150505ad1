import { test } from "vitest";
import { expectDiagnostics } from "../support/study";

const expectInCase = (text) => expectDiagnostics("test.case.yaml", text);

test("a misspelt key gets the nearest one, and is not also reported as missing", () =>
  expectInCase(`gridrel: 1
buses: [{ id: 1 }]
generators:
  - { id: G1, bus: 1, capacty: 5 }
#                     ^^^^^^^ error: Did you mean "capacity"?`));

test("wrong units and ranges are marked on their value", () =>
  expectInCase(`gridrel: 1
buses:
  - { id: 1, load: 5 h }
#                  ^^^ error: The unit "h" does not fit here. Use MW, kW
  - { id: 2, load: { fuzzy: [1, 3, 2] } }
#                                  ^ error: The corners are out of order
  - { id: 3, load: "1,5" }
#                  ^^^^^ error: Use a decimal point
generators:
  - { id: G1, bus: 1, capacity: -5 }
#                               ^^ error: must be at least 0
  - { id: G2, bus: 1, capacity: .nan }
#                               ^^^^ error: Expected a number
  - { id: G3, bus: 1, capacity: 5, forcedOutageRate: 4 }
#                                                    ^ error: If it is in per cent, write 4 %`));

test("ids compare as text, and must be unique and known", () =>
  expectInCase(`gridrel: 1
buses: [{ id: 007 }, { id: NO }, { id: "NO" }]
#                                      ^^^^ error: already in use
generators: [{ id: A, bus: 7, capacity: 1 }]
#                          ^ error: Unknown bus "7"
branches: [{ id: A, from: 007, to: NO, reactance: 1e-3 }]
#                ^ error: already in use`));

test("outage data must be whole and without conflict", () =>
  expectInCase(`gridrel: 1
buses: [{ id: 1 }]
generators:
  - { id: A, bus: 1, capacity: 1, failureRate: 1, mttf: 9, repairTime: 1 }
#                                                 ^^^^ error: conflicts with "failureRate"
  - { id: B, bus: 1, capacity: 1, mttf: 9 }
#                                 ^^^^ error: needs repair data
  - { id: C, bus: 1, capacity: 1, forcedOutageRate: 0.9 }
#                                                   ^^^ warning: per cent
  - { id: D, bus: 1, capacity: 1, mttf: 0.5, repairTime: 40 }
#                                                        ^^ warning: check the units`));

test("a bus cut off from all generation gets a warning", () =>
  expectInCase(`gridrel: 1
buses: [{ id: 1 }, { id: 2, load: 5 }]
#                        ^ warning: cut off from all generation
generators: [{ id: G, bus: 1, capacity: 9 }]`));

test("a newer format is refused by name, and nothing else is judged", () =>
  expectInCase(`gridrel: 2
#        ^ error: format version 2
nodes: []`));

test("anchors and merge keys are followed", () =>
  expectInCase(`gridrel: 1
buses: [{ id: 1 }]
generators:
  - &unit { id: A, bus: 1, capacity: 1, mttf: 900, repairTime: 2 d }
  - { <<: *unit, id: B, bus: 2 }
#                            ^ error: Unknown bus "2"`));

test("a key given twice is refused", () =>
  expectInCase(`gridrel: 1
buses: [{ id: 1, load: 1, load: 2 }]
#                         ^^^^ error: given twice`));

test("a study marks a missing file", () =>
  expectDiagnostics(
    "test.study.yaml",
    `gridrel: 1
case: nowhere.case.yaml
#     ^^^^^^^^^^^^^^^^^ error: does not exist
analyses: { peak: { type: adequacy } }`,
  ));

test("a study marks an unknown analysis type", () =>
  expectDiagnostics(
    "test.study.yaml",
    `gridrel: 1
analyses: { peak: { type: adequcy } }
#                         ^^^^^^^ error: is not one of adequacy`,
  ));

test("a fault in a case shows on the study's reference to it", () =>
  expectDiagnostics(
    "test.study.yaml",
    `gridrel: 1
case: broken.case.json
#     ^^^^^^^^^^^^^^^^ error: has an error on line 1: Syntax error
analyses: { peak: { type: adequacy } }`,
    { "broken.case.json": '{ "gridrel": 1 "buses": [] }' },
  ));

test("a study marks a component that its case lacks", () =>
  expectDiagnostics(
    "test.study.yaml",
    `gridrel: 1
case: rbts.case.yaml
commonCauses: [{ id: C, members: [L1, L66], failureRate: 1, repairTime: 5 }]
#                                     ^^^ error: Unknown component "L66". Did you mean "L6"?
analyses: { peak: { type: adequacy } }`,
  ));

test("a distribution without a usable mean is refused", () =>
  expectInCase(`gridrel: 1
buses: [{ id: 1, load: 5 }]
generators:
  - { id: G1, bus: 1, capacity: 5, repairTime: 9, mttf: { lognormal: [1000, 2] } }
#                                                         ^^^^^^^^^ error: of the natural logarithm
  - { id: G2, bus: 1, capacity: 5, mttf: 900, repairLaw: { lognormal: [50, 10] } }
#                                                          ^^^^^^^^^ error: of the natural logarithm
  - { id: G3, bus: 1, capacity: 5, mttf: 900, repairLaw: { weibull: [9, 0.001] } }
#                                                                       ^^^^^ error: must be at least 0.1`));

test("AC limits must be in order, and a location on the Earth", () =>
  expectInCase(`gridrel: 1
buses:
  - { id: 1, voltage: [1.05, 0.95], reactiveLoad: 500 kVAr, shunt: -3 MVAr, shuntLoad: 1 }
#            ^^^^^^^ error: in the wrong order. Write [0.95, 1.05]
  - { id: 2, voltage: [95 %, 105], location: [-95.4, 29.8] }
#                            ^^^ error: must be at most 10
#                                             ^^^^^ error: must be at least -90
generators: [{ id: G, bus: 1, capacity: 9, reactive: [5, -5] }]
#                                          ^^^^^^^^ error: in the wrong order
branches: [{ id: L, from: 1, to: 2, reactance: 0.1, resistance: 1 %, charging: 0.02, tap: 0 }]
#                                                                                         ^ error: must be above 0`));

test("outage data that looks as if it were in another unit gets a warning", () =>
  expectInCase(`gridrel: 1
buses: [{ id: 1 }, { id: 2 }]
generators:
  - { id: A, bus: 1, capacity: 1, failureRate: 0.001, repairRate: 0.1 }
#                                                                 ^^^ warning: look as if they were per hour
  - { id: B, bus: 1, capacity: 1, failureRate: 0.001, repairTime: 50 }
#                                              ^^^^^ warning: looks as if it were per hour
  - { id: C, bus: 1, capacity: 1, mttf: 990, repairLaw: { lognormal: [10, 2] } }
#                                            ^^^^^^^^^ warning: out for longer than it is in service
  - { id: D, bus: 1, capacity: 1, mttf: 990, repairLaw: { weibull: [50, 0.2] } }
#                                            ^^^^^^^^^ warning: mean is 6000 h
  - { id: E, bus: 1, capacity: 1, mttf: 0.2, repairTime: 0.005 }
#                                                        ^^^^^ warning: less than a minute
  - { id: F, bus: 1, capacity: 1, mttf: 3600000, repairTime: 180000 }
#                                                            ^^^^^^ warning: A repair takes 20.5 yr
  - { id: G, bus: 1, capacity: 1, failureRate: 0.001 /h, repairRate: 0.1 /h }
branches: [{ id: T, from: 1, to: 2, reactance: 0.1, failureRate: 0.002, repairTime: 2 yr }]`));
