# conda env create --file environment.yml && conda activate jspga && snakemake --cores all
name: jspga
channels:
  - conda-forge
  - nodefaults
dependencies:
  - python=3.11
  - cxx-compiler
  - make
  - pip>=26.2 # for the next flag, without which hashes would bar the checkout itself
  - pip:
      - --no-require-hashes
      - --requirement requirements.lock
      - --editable .
