jspga_add_kernels(plain COMMON annealer.cpp bindings.cpp timetable.cpp)
# Small structs that are written by field and then read as vectors would stall every step.
target_compile_options(_plain PRIVATE -fno-tree-slp-vectorize)
