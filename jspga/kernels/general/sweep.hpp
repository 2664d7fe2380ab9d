// Annealing in sweeps through time, backwards and forwards by turns. A move costs a few steps,
// however large the shop is.
#pragma once

#include "annealing.hpp"

namespace jspga::general {

// `best` holds a valid sequence, and is left with the best that is found. An iteration is one
// operation's turn in a sweep.
Outcome sweep(const Shop& shop, const Settings& settings, Random& random, Deadline& deadline,
              Incumbent& incumbent, int* best);

// For tardiness. A move is judged by what it does to each late job, which takes up to twice as
// long. With breaks that is reckoned in working time, so it is only roughly true.
Outcome sweep_by_job(const Shop& shop, const Settings& settings, Random& random, Deadline& deadline,
                     Incumbent& incumbent, int* best);

}  // namespace jspga::general
