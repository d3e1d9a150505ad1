# The IEEE Reliability Test System at its peak load.
gridrel: 1
case: rts79.case.yaml

analyses:
  peak: { type: adequacy }
  cuts: { type: cut-sets, order: 2 }
