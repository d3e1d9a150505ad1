# The risk over the next hour, in which load is lost about once in 200,000 tries.
gridrel: 1
name: The next hour on the reinforced RBTS
case: rbts-reinforced.case.yaml

analyses:
  analytic: { type: short-term, hours: 1 }
  # Lognormal repairs have no Markov chain, so they are simulated.
  rare: { type: short-term, hours: 1, method: importance, repairLaw: lognormal, tolerance: 0.02 }
  # The same hour, when a 40 MW unit has been out for six hours.
  weakened: { type: short-term, hours: 1, initial: { G1: { downFor: 6 } } }
