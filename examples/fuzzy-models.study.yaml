# Type II fuzzy reliability: block diagrams and Markov chains whose data is only roughly known.
gridrel: 1
name: Fuzzy models

analyses:
  three-in-parallel:
    type: blocks
    components:
      A: &unit { reliability: { fuzzy: [0.81, 0.85, 0.89] } }
      B: *unit
      C: *unit
    structure: { parallel: [A, B, C] }

  # A cable feeds three pumps, of which two must run for a year.
  pumping-station:
    type: blocks
    hours: 1 yr
    components:
      cable: { failureRate: { fuzzy: [0.008, 0.01, 0.012] } }
      P1: &pump { mttf: { fuzzy: [4 yr, 6 yr, 7 yr, 10 yr] } }
      P2: *pump
      P3: *pump
    structure:
      series: [cable, { atLeast: 2, of: [P1, P2, P3] }]

  conditional:
    type: blocks
    components:
      tie: { reliability: { fuzzy: [0.7, 0.8, 0.9] } }
      meshed: { reliability: { fuzzy: [0.9, 0.95, 0.98] } }
      radial: { reliability: { fuzzy: [0.4, 0.5, 0.6] } }
    structure: { given: tie, then: meshed, else: radial }

  # A unit fails, is repaired, and then waits to be installed.
  cycle:
    type: markov
    rates:
      fail: { fuzzy: [0.18, 0.2, 0.22] }
      repair: { meanTime: { fuzzy: [64, 72, 80] } }
      install: { fuzzy: [0.6, 1, 1.4] }
    transitions:
      - { from: up, to: down, rate: fail }
      - { from: down, to: repaired, rate: repair }
      - { from: repaired, to: up, rate: install }

  # The largest chance of exactly one unit down lies inside the ranges, not at a corner.
  pair:
    type: markov
    rates:
      fail: { fuzzy: [2, 6, 12] }
      repair: { fuzzy: [4, 8, 10] }
    transitions:
      - { from: both, to: one, rate: fail, times: 2 }
      - { from: one, to: none, rate: fail }
      - { from: one, to: both, rate: repair }
      - { from: none, to: one, rate: repair, times: 2 }
    groups:
      supplied: [both, one]
