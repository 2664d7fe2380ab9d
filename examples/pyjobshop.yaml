# The solver beside PyJobShop, which must be installed with jspga: pip install pyjobshop
instances: [ft10, mk04]
trials: 2
programs:
  pyjobshop:
    command: ["{python}", with_pyjobshop.py, "{instance}", "{seed}", "{seconds}", "{threads}"]
    format: csv
    libraries: [pyjobshop, ortools]
grid:
  algorithm: [solve, pyjobshop]
  time_limit: 5
