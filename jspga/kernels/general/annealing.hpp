// Simulated annealing on a Plan or a ResourcePlan, for any mix of features and either objective.
#pragma once

#include "../common/limits.hpp"
#include "../common/random.hpp"
#include "sequence.hpp"

namespace jspga::general {

struct Settings {
    std::int64_t iterations;
    double hot, cold;  // temperatures, in mean durations
    Value bound;  // of each part of the value. Once the first is met, the search turns to ties.
    bool settles_ties;  // or else it stops there
};

struct Outcome {
    Value value;
    std::int64_t iterations;
};

// Leaves the best schedule's options in `best`.
template <class Plan>
Outcome anneal(Plan& plan, const Settings& settings, Random& random, Deadline& deadline,
               Incumbent& incumbent, int* best);

// Searches for the plan nearest the old one, and never lets the objective get worse. A makespan
// under `enough` is no better than that. The value is the objective and the distance.
// With a `price`, so much tardiness is given up after all for each operation that stays in place.
template <class Plan>
Outcome approach(Plan& plan, std::vector<OldSlot> old_slots, double enough, double price,
                 std::int64_t iterations, Random& random, Deadline& deadline, int* best);

}  // namespace jspga::general
