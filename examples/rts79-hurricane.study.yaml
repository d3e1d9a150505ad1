# A hurricane crosses the IEEE Reliability Test System from south to north in 48 hourly steps.
# The track is made up for illustration: wind is in mph and rain in inches, as in the rule table.
gridrel: 1
name: A hurricane over RTS-79
case: rts79.case.yaml

storm:
  rules: hurricane.fuzzy
  regions:
    south: [1, 2, 3, 4, 5, 6, 7, 8, 9, 10]
    centre: [11, 12, 13, 14, 15, 16, 19, 20, 24]
    north: [17, 18, 21, 22, 23]
  track: rts79-hurricane.csv

commonCauses:
  # Two circuits on one row of towers, which the wind can bring down together.
  - { id: towers, members: [L25, L26], failureRate: 0.02, repairTime: 48, exposed: true }

analyses:
  passage: { type: short-term, hours: 48 }
