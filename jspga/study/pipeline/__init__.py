"""What Snakemake is told, and running it."""
