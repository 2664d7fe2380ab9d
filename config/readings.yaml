# Which reading of the method is the paper's? The defaults, and the 20 with the lowest scores in
# screen.yaml, in that order. docs/statistics.md has the rule.
name: readings
instances: [ft10]
trials: 6
seed: 1 # not that of screen.yaml or paper.yaml
grid:
  crossover: [order, position]
  population: [50, 100, 150, 200, 250, 300, 350, 400, 450, 500]
  evaluations: [50000, 250000, 500000]
also:
  - {survivors: 4, parents: replaced, mutation: every-machine}
  - {positions: shared}
  - {survivors: 4, parents: replaced, mutation: every-machine, positions: shared}
  - {survivors: 4, mutation_per: generation, positions: shared}
  - {ties: elite, mutation_per: generation}
  - {survivors: 3, mutation_per: generation}
  - {mutation: every-machine}
  - {survivors: 3, mutation: every-machine, positions: shared}
  - {survivors: 3, ties: elite, mutation: every-machine, positions: shared}
  - {survivors: 5, mutation_per: generation, positions: shared}
  - {parents: replaced, ties: elite}
  - {survivors: 4, parents: replaced, mutation: every-machine, mutation_per: generation, positions: shared}
  - {survivors: 3, parents: replaced, positions: shared}
  - {survivors: 3, ties: elite, mutation: every-machine, mutation_per: generation}
  - {parents: replaced, positions: shared}
  - {survivors: 3, parents: replaced, ties: elite, mutation_per: generation}
  - {survivors: 3, mutation_per: generation, positions: shared}
  - {survivors: 3, parents: replaced, ties: elite, mutation: every-machine, positions: shared}
  - {mutation_per: generation}
  - {survivors: 5, parents: replaced, mutation: every-machine, mutation_per: generation}
