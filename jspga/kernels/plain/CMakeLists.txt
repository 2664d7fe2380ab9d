jspga_add_kernels(plain COMMON annealer.cpp bindings.cpp timetable.cpp)
