# Trains the policy on generated shops, and tests it on Taillard's own.
#   jspga reproduce examples/learning/study.yaml --archive
name: learning
instances: [ta01-ta80]
trials: 1
grid:
  algorithm: ["policy.py:search", mwkr, mor, spt, fifo, solve]
  time_limit: 0.2
also: [{algorithm: solve, time_limit: 0.02}] # about what a greedy pass takes on the small shops
labels: {"policy.py:search": our policy}
training:
  "policy.py:search":
    by: policy.py:train
    settings: {updates: 1000}
    instances: [{generate: taillard, jobs: 15, machines: 15, count: 500, seed: 1}]
published:
  - name: L2D
    mean_gap: 25.5
    instances: &all [ta01-ta80]
    citation: &source Corsini, Porrello, Calderara and Dell'Amico (2024)
  - {name: self-labeling, mean_gap: 13.4, instances: *all, citation: *source}
  - {name: "self-labeling, best of 512", mean_gap: 7.8, instances: *all, citation: *source}
  - {name: most work remaining, mean_gap: 19.5, instances: *all, citation: *source}
