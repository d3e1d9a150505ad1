# The Roy Billinton Test System at its peak load.
gridrel: 1
case: rbts.case.yaml

analyses:
  peak: { type: adequacy, tolerance: 0.0001 }
  cuts: { type: cut-sets, order: 3 }
  corridor: { type: state, out: [L1, L6] }
