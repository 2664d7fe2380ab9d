jspga_add_kernels(plain annealer.cpp bindings.cpp timetable.cpp)
