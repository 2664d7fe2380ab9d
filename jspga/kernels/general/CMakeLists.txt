jspga_add_kernels(general COMMON annealing.cpp bindings.cpp decoding.cpp dispatch.cpp episode.cpp
  exact_frontier.cpp gaps.cpp giving_up.cpp graph.cpp moves.cpp operator_search.cpp plan.cpp
  plan_rules.cpp recombination.cpp resource_moves.cpp rule_moves.cpp rules.cpp sequence.cpp
  slice_sweep.cpp staffing.cpp sweep.cpp tabu_search.cpp textbook_annealing.cpp ties.cpp timetable.cpp)
# Small structs that are written by field and then read as vectors would stall every step.
target_compile_options(_general PRIVATE -fno-tree-slp-vectorize)
