# The GA, the solver, an outside program, a tuned algorithm and a published table, on one family.
name: rivals
instances: [ta01-ta10]
trials: 3
programs:
  anneal:
    folder: ../examples
    build: [g++, -O2, -o, anneal, anneal.cpp]
    command: [./anneal, "{instance}", "{seed}", "{seconds}", "{heat}"]
    settings: {heat: 10}
grid:
  algorithm: [ga, solve, anneal]
  time_limit: 1
tuning:
  instances: [la36-la38] # of the same size, and not among those above
  candidates: 30
  algorithms:
    ga:
      crossover: [order, jox, gt]
      selection: [truncation, family]
      population: {from: 10, to: 1000, log: true}
      mutation_rate: {from: 0.01, to: 1, log: true}
published:
  - name: BRKGA
    file: ../examples/brkga.csv
    citation: Gonçalves and Resende 2014, as transcribed in Weise's jsspInstancesAndResults
    machine: AMD Opteron 2427
