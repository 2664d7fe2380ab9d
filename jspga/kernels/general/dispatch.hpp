// A first schedule of any shop, by a rule of the kind of apparent tardiness cost with set-ups.
#pragma once

#include "../common/shop.hpp"

namespace jspga::general {

// The machine that can go on first takes the operation with the highest index. That is its urgency,
// less so much for each tick of slack, of lost time on the machine, and of extra work there.
struct Rule {
    const double* urgency;  // by operation
    const double* latest;   // by operation: the start up to which it has slack
    double slack, idling, setup, extra_work;
};

// Writes the options in an order in which they can start.
Value dispatch(const Shop& shop, const Rule& rule, int* sequence);

}  // namespace jspga::general
