# The IEEE Reliability Test System through the 8,736 hours of its load curve.
gridrel: 1
name: RTS-79 over a year
case: rts79.case.yaml
load: { profile: rts-hourly.csv }

analyses:
  generation: { type: adequacy, network: false }
  composite: { type: adequacy }
  # Simulation adds what means cannot tell: how bad the bad years are, and how long events last.
  simulated: { type: adequacy, network: false, method: sequential, tolerance: 0.05 }
