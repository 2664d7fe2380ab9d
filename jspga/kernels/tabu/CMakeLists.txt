jspga_add_kernels(tabu COMMON bindings.cpp dispatch.cpp graph.cpp relinking.cpp tabu_search.cpp)
