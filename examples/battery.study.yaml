# What is this battery worth? The RTS-79 retires 660 MW of coal,
# and builds wind, sun and a four-hour battery.
gridrel: 1
name: A battery on the RTS-79
case: rts79.case.yaml
changes:
  remove: [G30, G31, G32]
  add:
    generators:
      - { id: wind, bus: 23, capacity: 600 }
      - { id: sun, bus: 13, capacity: 600 }
    storage:
      - id: battery
        bus: 9
        capacity: 300 MW
        energy: 1200 MWh # Halve it or double it, and watch the worth.
        efficiency: 0.85
load: { profile: rts-hourly.csv }

# Made-up weather. The calm year has a still, dull spell in December.
outputs: weather-{year}.csv
weatherYears: { windy: 1, usual: 2, calm: 1 }

# With `network: true`, branches count too, and a run takes longer.
analyses:
  worth:
    type: capacity-credit
    of: [battery]
    network: false
    tolerance: 0.1
  year: { type: adequacy, network: false, tolerance: 0.1 }
  need:
    type: capacity-need
    target: { eens: 2000 MWh }
    network: false
    tolerance: 0.2
