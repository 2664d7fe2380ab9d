// Tabu search for any shop. A move takes an operation of a critical path to another place on its
// machine, or to the best place on another of its machines, as in Mastrolilli and Gambardella
// (2000). For tardiness the paths are those that lead to late jobs.
#pragma once

#include "../common/limits.hpp"
#include "../common/random.hpp"
#include "graph.hpp"

namespace jspga::general {

// Starts from the sequence in `best`, which has this value, and leaves the best one there. Stops on
// reaching the bound. Returns the iterations done.
std::int64_t tabu_search(const Shop& shop, int* best, Value& value, std::int64_t iterations,
                         double bound, Random& random, Deadline& deadline, Incumbent& incumbent);

}  // namespace jspga::general
