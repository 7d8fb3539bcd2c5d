- mode: uncertainty
  name: Heater power
  samples: 20000
  seed: 11
  unitdefs: ''
  functions:
  - {name: P, expr: V**2/R, units: milliwatt, desc: Dissipated power,
     tolerance: {low: '0.24', high: .inf, nominal: '0.25', units: watt}}
  inputs:
  - name: V
    mean: 0
    units: volt
    typea: [4.998, 5.003, 5.001, 4.998]
    uncerts:
    - {name: Meter, dist: uniform, a: '0.05% + 20ppmrange(10)', degf: .inf, unc: '1', k: 2}
  - name: R
    mean: 0.1
    units: kiloohms
    uncerts:
    - {name: Certificate, dist: normal, unc: '0.08', k: 2, degf: 25, units: ohm}
  correlations:
  - {var1: V, var2: R, cor: '0.0000'}
- mode: risk
  name: False accept
