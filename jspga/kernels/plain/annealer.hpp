// Simulated annealing after van Laarhoven, Aarts and Lenstra (1992): a move swaps two neighbours
// on a machine that lie on a critical path.
#pragma once

#include <random>

#include "timetable.hpp"

namespace jspga::plain {

class Annealer {
public:
    Annealer(const Shop& shop, std::vector<int> sequence, std::uint64_t seed);

    // False if no move is left, which proves the schedule optimal.
    bool run(long moves, double temperature);

    const Timetable& best() const { return best_; }

private:
    void find_critical_arcs();
    bool swap(int u, int v);

    const Shop& shop_;
    std::vector<int> sequence_, tried_, carried_;
    std::vector<int> arcs_;  // each by its second operation
    std::vector<char> job_carried_, machine_carried_;
    Timetable now_, next_, best_;
    std::mt19937_64 random_;  // its numbers are the same with every compiler
};

}  // namespace jspga::plain
