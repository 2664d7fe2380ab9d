# jspga reproduce --slurm, or snakemake --profile profiles/slurm. See docs/experiments.md.
executor: slurm
jobs: 50
latency-wait: 60

# A trial takes seconds, so many share one submission and run in turn on its one core.
# Snakemake adds up their run times.
cores: 1
groups:
  trial: trials
group-components:
  trials: 50
