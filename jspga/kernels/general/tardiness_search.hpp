// Tabu search for the weighted tardiness of a job shop with no choices, breaks, set-ups or parts.
#pragma once

#include "../common/limits.hpp"
#include "../common/random.hpp"
#include "../common/shop.hpp"

namespace jspga::general {

// Whether the shop is such a one, and small enough in its jobs and its times.
bool suits_tardiness_search(const Shop& shop);

// Improves the sequence `best` and its `value` in place, and returns the iterations made.
std::int64_t tardiness_search(const Shop& shop, int* best, Value& value, std::int64_t iterations,
                              double bound, Random& random, Deadline& deadline,
                              Incumbent& incumbent);

}  // namespace jspga::general
