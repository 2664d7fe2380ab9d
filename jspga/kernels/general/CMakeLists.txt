jspga_add_kernels(general COMMON annealing.cpp bindings.cpp dispatch.cpp moves.cpp plan.cpp)
