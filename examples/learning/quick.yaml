# This is study.yaml with a short training and a few instances, to try it in half a minute.
name: learning-quick
instances: [ta01-ta02, ta11-ta12]
trials: 1
grid:
  algorithm: ["policy.py:search", mwkr, solve]
  time_limit: 0.2
labels: {"policy.py:search": our policy}
training:
  "policy.py:search":
    by: policy.py:train
    settings: {updates: 100}
    instances: [{generate: taillard, jobs: 10, machines: 10, count: 100, seed: 1}]
