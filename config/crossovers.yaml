# The paper's conjecture: does a crossover designed for the job shop beat its two general ones?
# Each has the population and the mutation rate with which it did best in tuning.yaml.
name: crossovers
instances: [ft10, ft20, orb01, orb02, orb05, orb08, la16, la19, la21, la25, la27, la29, la36, la40,
            abz5, abz7, swv01, swv06, ta01, yn1]
trials: 5
seed: 2
compare: crossovers
grid:
  crossover: [order, position, lox, cycle, jox, gt, ppx]
  selection: family
  population: 100
  mutation_rate: 1.0
  evaluations: 100000
also:
  - {crossover: [pmx, gtm], mutation_rate: 0.2}
  - {crossover: [ox, msxfm], population: 20, mutation_rate: 0.2}
  - {crossover: [msxf, none], population: 20}
  - {crossover: sxx, population: 400, mutation_rate: 0.2}
  - {crossover: ppx2, population: 400}
  # Beside the results that their authors published.
  - {instances: [ft10], evaluations: 500000, crossover: [jox, gt]}
  - {instances: [ft10], evaluations: 500000, crossover: gtm, mutation_rate: 0.2}
  - {instances: [ft10], evaluations: 500000, crossover: msxfm, population: 20, mutation_rate: 0.2}
