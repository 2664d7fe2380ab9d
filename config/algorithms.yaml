# jspga's solver beside the usual rivals, at equal time. Nothing was tuned on these instances.
name: algorithms
instances: [ft10, la29, la40, abz8, yn1, swv06, swv11, ta11, ta21, ta31, ta41, ta51]
trials: 2
seed: 5
grid:
  algorithm: [solve, tabu, cp-sat, annealing, ga, mwkr, spt, fifo]
  time_limit: 10
  threads: 2 # for the first three
  # For the GA: jox as tuning.yaml found it best, with a population for ten times that budget.
  crossover: jox
  selection: family
  population: 500
  mutation_rate: 1.0
