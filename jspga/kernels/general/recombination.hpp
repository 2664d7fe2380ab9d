// An iterated local search for tardiness, which moves whole jobs and then sweeps briefly.
#pragma once

#include "annealing.hpp"

namespace jspga::general {

// `best` holds the mother, and is left with the best of her children. Both parents are valid
// sequences. The iterations and temperatures are those of the sweeps.
Outcome recombine(const Shop& shop, const int* father, const Settings& settings, Random& random,
                  Deadline& deadline, Incumbent& incumbent, int* best);

}  // namespace jspga::general
