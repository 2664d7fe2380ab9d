#!/usr/bin/env bash
# Runs an experiment by each route that needs conda, each in a fresh clone, and compares the trials.
# It is not part of `make test`. It needs micromamba, and takes about ten minutes.
# usage: tests/conda.sh [EXPERIMENT]
set -euo pipefail
project=$(cd "$(dirname "$0")/.." && pwd)
experiment=${1:-quick}
work=$(mktemp -d)
trap 'rm -rf "$work"' EXIT
git clone --quiet "$project" "$work/created"
git clone --quiet "$project" "$work/deployed"

echo "environment.yml, then snakemake"
cd "$work/created"
micromamba create --quiet --yes --prefix "$work/jspga" --file environment.yml
micromamba run --prefix "$work/jspga" snakemake --quiet --cores all --config experiment="$experiment"

echo "make, which must install nothing there"
micromamba run --prefix "$work/jspga" make reproduce EXPERIMENT="$experiment"
test ! -e .venv

echo "--sdm conda, from a Snakemake that has none of jspga's libraries"
cd "$work/deployed"
micromamba create --quiet --yes --prefix "$work/bare" --channel conda-forge python=3.11 conda pip
micromamba run --prefix "$work/bare" python -m pip install --quiet "$(grep -o '^snakemake==[^ ]*' requirements.lock)"
CONDA_ENVS_PATH="$work/injected" micromamba run --prefix "$work/bare" \
    snakemake --quiet --cores all --sdm conda --config experiment="$experiment"

for clone in created deployed; do
    cut -d, -f1-4 "$work/$clone/results/$experiment/trials.csv" > "$work/$clone.csv"
done
cmp "$work/created.csv" "$work/deployed.csv"
echo "The seeds and makespans are the same."
