# Type III fuzzy reliability. Bus 6 of the RBTS hangs on one line, and the load may grow.
# Is it better to build a second line to bus 6, or another unit?
gridrel: 1
name: A second line, or another unit?
case: rbts.case.yaml

analyses:
  plans:
    type: fuzzy-adequacy
    vary: { load: { fuzzy: [0.95, 1, 1.1] } }
    investments:
      line:
        cost: 0.3 # M$ a year
        add:
          branches: [{ id: L10, from: 5, to: 6, reactance: 0.12, rating: 71, failureRate: 1, repairTime: 10 }]
      unit:
        cost: 2.2
        add:
          generators: [{ id: G12, bus: 3, capacity: 20, failureRate: 5, repairRate: 195 }]

  # The yearly cost of each plan is what it takes to build, plus the energy still lost at about 4 $/kWh.
  choice:
    type: decision
    units: { cost: M$/yr }
    alternatives:
      line:
        criteria:
          cost:
            - { fuzzy: [0.25, 0.3, 0.5] }
            - { analysis: plans, index: investments.line.system.eens, factor: &price { fuzzy: [0.003, 0.004, 0.005] } }
          lolp: { analysis: plans, index: investments.line.system.lolp }
      unit:
        criteria:
          cost:
            - { fuzzy: [1.9, 2.2, 2.8] }
            - { analysis: plans, index: investments.unit.system.eens, factor: *price }
          lolp: { analysis: plans, index: investments.unit.system.lolp }
