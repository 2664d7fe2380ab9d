# Does tuning beat the paper's settings, at its smallest budget, on instances that it never saw?
name: tuned-ga
instances: [ft10, la16-la20, ta01-ta05]
trials: 5
seed: 6
grid: # as in paper.yaml, at the smallest and the largest of its populations
  crossover: order
  population: [50, 500]
  evaluations: 50000
  survivors: 3
  mutation_per: generation
tuning:
  instances: [orb01-orb03, la24, la38]
  candidates: 60
  algorithms:
    ga:
      crossover: [order, position]
      selection: [truncation, tournament, plus, family]
      population: {from: 10, to: 1000, log: true}
      survivors: {from: 2, to: 10}
      mutation_rate: {from: 0.001, to: 1, log: true}
      mutation_per: [child, list, generation]
