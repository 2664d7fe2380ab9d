// Simulated annealing after van Laarhoven, Aarts and Lenstra (1992): a move swaps two neighbours
// on a machine that lie on a critical path. In a real shop it may instead change the machine of an
// operation on that path, and for tardiness the path leads to a late job.
#pragma once

#include "../common/random.hpp"
#include "timetable.hpp"

namespace jspga::plain {

class Annealer {
public:
    Annealer(const Shop& shop, std::vector<int> sequence, std::uint64_t seed);

    // False if no move is left.
    bool run(std::int64_t moves, double temperature);

    const Shop& shop() const { return shop_; }
    const Timetable& best() const { return best_; }
    const std::vector<int>& best_chosen() const { return best_chosen_; }

private:
    struct Move {
        int operation;
        bool swaps;  // with the one before it, or else changes its machine
    };

    void find_moves();
    bool swap(std::vector<int>::iterator from, int v);

    const Shop& shop_;
    std::vector<int> sequence_, tried_, carried_, chosen_, best_chosen_;
    std::vector<Move> moves_;
    std::vector<char> seen_, machine_carried_;
    Timetable now_, next_, best_;
    Random random_;
};

}  // namespace jspga::plain
