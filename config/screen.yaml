# The first step in finding the paper's GA: every reading that its text allows, cheaply, beside
# Table 1(a). docs/statistics.md has the rule by which the best go on to readings.yaml.
name: screen
instances: [ft10]
trials: 2
seed: 3
grid:
  crossover: order
  population: [50, 100, 150, 200, 250, 300, 350, 400, 450, 500]
  evaluations: 50000
  survivors: [2, 3, 4, 5]
  parents: [distinct, replaced]
  ties: [any, elite]
  positions: [per-machine, shared]
  mutation_per: [generation, child, list, gene]
also:
  # The illustration's swap on every machine, where the rate is not one of lists or genes already.
  - {mutation: every-machine, mutation_per: [generation, child]}
  - {selection: elite-mating, survivors: 2, parents: distinct}
  - {selection: elite-mating, survivors: 2, parents: distinct, mutation: every-machine, mutation_per: [generation, child]}
  - {selection: [roulette, tournament, plus, family], survivors: 2, parents: distinct, ties: any, positions: per-machine}
