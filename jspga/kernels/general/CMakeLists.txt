jspga_add_kernels(general COMMON annealing.cpp bindings.cpp dispatch.cpp graph.cpp moves.cpp plan.cpp
  operator_search.cpp recombination.cpp resource_dispatch.cpp resource_moves.cpp resource_plan.cpp sequence.cpp
  sweep.cpp tabu_search.cpp timetable.cpp)
# Small structs that are written by field and then read as vectors would stall every step.
target_compile_options(_general PRIVATE -fno-tree-slp-vectorize)
