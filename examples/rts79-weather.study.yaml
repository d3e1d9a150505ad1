# The system of Liu's thesis (2010, section 3.5): the RTS-79 with load and generation raised by half.
# The thesis gives figures for normal weather only, which are the ones marked "without weather" here.
# It gives no weather data, so the values below are illustrative.
gridrel: 1
name: RTS-79 in two-state weather
case: rts79.case.yaml
scale: { load: 1.5, generation: 1.5 }

weather:
  normalDuration: 200 h
  adverseDuration: 2 h
  adverseShare: 80 %
  repairInAdverse: false

analyses:
  cuts: { type: cut-sets, order: 2 }
  peak: { type: adequacy }
