// Annealing for the job shop with operators: a classic shop in which every operation also needs
// one of so many people, who are all alike.
//
// A window sweeps over the sequence. All before it is as early as can be, and all behind it as late
// as can be, so the makespan after a move follows from the window alone. The next sweep runs
// through the mirrored shop, which also does what forward-backward improvement does for projects.
#pragma once

#include "../common/limits.hpp"
#include "../common/random.hpp"
#include "annealing.hpp"

namespace jspga::general {

constexpr int most_operators = 32;

// `order` has the operations by their starts, and is left with the best that was found. It counts
// in floats, so with over 2^24 ticks the value is only near the true one. Returns the moves made.
std::int64_t search_with_operators(const Shop& shop, int operators, const Settings& settings,
                                   Random& random, Deadline& deadline, Incumbent& incumbent,
                                   int* order);

}  // namespace jspga::general
