// Tabu search: move an operation to the front or the back of its block, on one random critical
// path. A block is a run of that path on one machine.
#pragma once

#include "../common/limits.hpp"
#include "../common/random.hpp"
#include "graph.hpp"

namespace jspga::tabu {

struct Settings {
    std::int64_t iterations;
    Time lower_bound;       // stop on reaching it
    int tenure;             // a reversed pair stays so for at least this many iterations
    std::int64_t patience;  // go back to the best after this many without a better one
    int window;  // the operations, next to each other in time, that are searched at once; 0 for all
    std::int64_t stay;  // the iterations in each window
};

// Leaves the best schedule found in the graph, and returns the iterations done.
std::int64_t tabu_search(Graph& graph, const Settings& settings, Random& random, Deadline& deadline,
                         Incumbent& incumbent);

}  // namespace jspga::tabu
