# A made-up network on the coast of the Gulf of Mexico: 1,340 MW installed, 930 MW peak. Only the coast is real.
gridrel: 1
name: Gulf coast

buses:
  - { id: Westport, location: [30.47, -87.3], load: 190 }
  - { id: Inlet, location: [30.44, -86.9], load: 45 }
  - { id: Beach, location: [30.46, -86.55], load: 130 }
  - { id: Dunes, location: [30.37, -86.12], load: 50 }
  - { id: Harbour, location: [30.22, -85.62], load: 160 }
  - { id: Cape, location: [29.86, -85.25], load: 25 }
  - { id: Pines, location: [30.95, -87.2], load: 40 }
  - { id: Junction, location: [30.8, -86.55], load: 60 }
  - { id: Springs, location: [30.76, -85.95], load: 35 }
  - { id: River, location: [30.7, -85.05], load: 45 }
  - { id: Upland, location: [31.35, -86.5], load: 30 }
  - { id: Market, location: [31.25, -85.42], load: 120 }

generators:
  - { id: Pines1, bus: Pines, capacity: 200, mttf: 1100, repairTime: 50 }
  - { id: Pines2, bus: Pines, capacity: 200, mttf: 1100, repairTime: 50 }
  - { id: Upland1, bus: Upland, capacity: 220, mttf: 1100, repairTime: 50 }
  - { id: Upland2, bus: Upland, capacity: 220, mttf: 1100, repairTime: 50 }
  - { id: River1, bus: River, capacity: 160, mttf: 1900, repairTime: 25 }
  - { id: River2, bus: River, capacity: 160, mttf: 1900, repairTime: 25 }
  - { id: Harbour1, bus: Harbour, capacity: 100, mttf: 600, repairTime: 30 }
  - { id: Westport1, bus: Westport, capacity: 80, mttf: 600, repairTime: 30 }

# Repairs take days, as they do after a hurricane.
branches:
  - { id: L1, from: Pines, to: Westport, reactance: 0.05, rating: 200, failureRate: 0.6, repairTime: 72 }
  - { id: L2, from: Pines, to: Westport, reactance: 0.05, rating: 200, failureRate: 0.6, repairTime: 72 }
  - { id: L3, from: Westport, to: Inlet, reactance: 0.04, rating: 150, failureRate: 0.5, repairTime: 72 }
  - { id: L4, from: Inlet, to: Beach, reactance: 0.04, rating: 150, failureRate: 0.4, repairTime: 72 }
  - { id: L5, from: Beach, to: Dunes, reactance: 0.04, rating: 150, failureRate: 0.5, repairTime: 72 }
  - { id: L6, from: Dunes, to: Harbour, reactance: 0.05, rating: 150, failureRate: 0.6, repairTime: 72 }
  - { id: L7, from: Harbour, to: Cape, reactance: 0.06, rating: 60, failureRate: 0.6, repairTime: 72 }
  - { id: L8, from: Junction, to: Beach, reactance: 0.04, rating: 200, failureRate: 0.4, repairTime: 72 }
  - { id: L9, from: Springs, to: Dunes, reactance: 0.05, rating: 150, failureRate: 0.5, repairTime: 72 }
  - { id: L10, from: River, to: Harbour, reactance: 0.07, rating: 200, failureRate: 0.8, repairTime: 72 }
  - { id: L11, from: Pines, to: Junction, reactance: 0.06, rating: 250, failureRate: 0.7, repairTime: 72 }
  - { id: L12, from: Junction, to: Springs, reactance: 0.06, rating: 200, failureRate: 0.6, repairTime: 72 }
  - { id: L13, from: Springs, to: River, reactance: 0.08, rating: 200, failureRate: 0.9, repairTime: 72 }
  - { id: L14, from: Upland, to: Junction, reactance: 0.05, rating: 300, failureRate: 0.6, repairTime: 72 }
  - { id: L15, from: Upland, to: Market, reactance: 0.09, rating: 250, failureRate: 1.0, repairTime: 72 }
  - { id: L16, from: Market, to: River, reactance: 0.06, rating: 200, failureRate: 0.7, repairTime: 72 }
  - { id: L17, from: Upland, to: Pines, reactance: 0.07, rating: 250, failureRate: 0.8, repairTime: 72 }
