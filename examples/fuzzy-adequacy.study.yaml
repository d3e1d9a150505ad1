# Type I fuzzy reliability: the RBTS when its load, or its outage data, is only roughly known.
gridrel: 1
name: RBTS with fuzzy data
case: rbts.case.yaml

analyses:
  demand:
    type: fuzzy-adequacy
    vary: { load: { fuzzy: [0.9, 1, 1.1] } }

  outages:
    type: fuzzy-adequacy
    vary: &outages
      failureRate: { fuzzy: [0.8, 1, 1.2] }
      repairTime: { fuzzy: [0.9, 1, 1.3] }

  cuts: { type: fuzzy-cut-sets, order: 2, vary: *outages }
