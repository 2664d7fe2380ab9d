# Snakemake reads this by itself.
rerun-incomplete: true # carry on after Ctrl-C or a crash
scheduler: greedy # the jobs are alike, so solving an ILP for each would only cost time
show-failed-logs: true
max-inventory-time: 0 # its list of files would be made before the later stamps are written
