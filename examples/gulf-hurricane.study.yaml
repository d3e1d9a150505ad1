# A made-up hurricane comes ashore on a made-up network. For a real one, name the forecaster's file in its place.
gridrel: 1
name: A hurricane on the Gulf coast
case: gulf-coast.case.yaml

storm:
  rules: line-fragility.fuzzy
  cyclone: { file: gulf-hurricane.dat, from: 2030-09-10T18:00Z, hours: 36 }

analyses:
  passage: { type: short-term, hours: 36, tolerance: 0.05 }
