# The series-parallel system of Wang, Guo, Wu and Dong (2014), Table 3: two like paths with lognormal repairs.
gridrel: 1
name: Series-parallel system
case:
  buses: [{ id: source }, { id: a1 }, { id: a2 }, { id: b1 }, { id: b2 }, { id: sink, load: 1 }]
  generators: [{ id: supply, bus: source, capacity: 1 }]
  branches:
    - { id: C1, from: source, to: a1, reactance: 0.1, failureRate: 0.001 /h, repairLaw: { lognormal: [-0.0549, 1.051] } }
    - { id: C2, from: a1, to: a2, reactance: 0.1, failureRate: 0.002 /h, repairLaw: { lognormal: [-0.0607, 1.1834] } }
    - { id: C3, from: a2, to: sink, reactance: 0.1, failureRate: 0.003 /h, repairLaw: { lognormal: [-0.5141, 1.1516] } }
    - { id: C4, from: a2, to: sink, reactance: 0.1, failureRate: 0.004 /h, repairLaw: { lognormal: [0.7305, 1.1062] } }
    - { id: C5, from: source, to: b1, reactance: 0.1, failureRate: 0.001 /h, repairLaw: { lognormal: [-0.0549, 1.051] } }
    - { id: C6, from: b1, to: b2, reactance: 0.1, failureRate: 0.002 /h, repairLaw: { lognormal: [-0.0607, 1.1834] } }
    - { id: C7, from: b2, to: sink, reactance: 0.1, failureRate: 0.003 /h, repairLaw: { lognormal: [-0.5141, 1.1516] } }
    - { id: C8, from: b2, to: sink, reactance: 0.1, failureRate: 0.004 /h, repairLaw: { lognormal: [0.7305, 1.1062] } }

analyses:
  rare: { type: short-term, hours: 1, method: importance, tolerance: 0.02 }
