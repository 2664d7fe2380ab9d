# The same small budget of tuning for every crossover, on instances that crossovers.yaml lacks.
# Each goes there with the settings of its lowest mean gap here.
name: tuning
instances: [la24, orb03, abz8]
trials: 2
seed: 4
grid:
  crossover: [order, position, pmx, ox, lox, cycle, jox, sxx, gt, gtm, ppx, ppx2, msxf, msxfm, none]
  selection: family # keeps diversity, so that a crossover has something to work with
  population: [20, 100, 400]
  mutation_rate: [0.01, 0.2, 1.0]
  evaluations: 100000
