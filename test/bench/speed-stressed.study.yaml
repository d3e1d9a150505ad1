gridrel: 1
case: ../../examples/rts79.case.yaml
scale: { load: 1.5, generation: 1.5 }

analyses:
  peak: { type: adequacy, tolerance: 0.002 }
