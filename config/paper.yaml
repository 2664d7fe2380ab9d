# The paper's experiment (§5): 300 trials on ft10. Its printed results are in paper-tables.csv.
name: paper
instances: [ft10]
trials: 5
seed: 1998
grid:
  crossover: [order, position]
  population: [50, 100, 150, 200, 250, 300, 350, 400, 450, 500]
  evaluations: [50000, 250000, 500000]
  crossover_rate: 1.0
  mutation_rate: 0.01

  # What the paper leaves open, as fitted to its tables. docs/findings.md has the alternatives.
  selection: truncation
  survivors: 3
  parents: distinct
  ties: any
  mutation: one-machine
  mutation_per: generation
  forcing: swap
  positions: per-machine
