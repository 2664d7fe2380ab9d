# conda env create --file environment.yml && conda activate jspga && snakemake --cores all
name: jspga
channels:
  - conda-forge
  - nodefaults
dependencies:
  - python=3.11
  - cxx-compiler
  - make
  - pip
  - pip:
      - --requirement requirements.lock
      - --editable .
