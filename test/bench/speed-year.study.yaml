gridrel: 1
case: ../../examples/rts79.case.yaml
load: { profile: ../../examples/rts-hourly.csv }

analyses:
  year: { type: adequacy }
