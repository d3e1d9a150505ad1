# The RBTS with voltages, reactive power and losses. An analysis that is also asked in DC shows both.
gridrel: 1
name: The RBTS in AC
case: rbts.case.yaml

analyses:
  # One of two parallel lines. DC sheds nothing here.
  corridor: { type: state, network: ac, out: [L1] }
  cuts: { type: cut-sets, network: ac }
  cuts-dc: { type: cut-sets }
  peak: { type: adequacy, network: ac }
  peak-dc: { type: adequacy }
