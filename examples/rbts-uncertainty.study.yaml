# How sure are the RBTS's indices, when its failure and repair data are only estimates?
gridrel: 1
case: rbts.case.yaml

analyses:
  # The triangular case of Zhao et al. (2015): each rate and time is within half of its stated value.
  independent:
    type: uncertainty
    vary:
      failureRate: { triangular: [0.5, 1, 1.5] }
      repairTime: { triangular: [0.5, 1, 1.5] }
    sweep: [0.75, 0.99, 1.01, 1.25]
    targets: { eens: 1500 }

  # Units of one design share their errors, which then no longer average out.
  shared:
    type: uncertainty
    samples: 2000
    groups:
      thermal: { members: [G1, G2, G3, G4], failureRate: { lognormal: [0, 0.3] } }
      hydro: { members: [G5, G6, G7, G8, G9, G10, G11], failureRate: { gamma: [10, 0.1] } }
    targets: { lole: 150 }
