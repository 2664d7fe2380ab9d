// Giffler-Thompson (§3), one chromosome at a time, for any processor and any shop.
#pragma once

#include "shop.hpp"

namespace jspga {

class ScalarForcing {
public:
    explicit ScalarForcing(const Shop& shop);

    // §4.3. Repairs the chromosome in place and returns its makespan.
    Time force(Gene* chromosome, Repair repair);

    // Fills each slot of the child by the preference of the parent whose turn it is there.
    void force_by_turns(const std::vector<const Gene*>& parents, const std::uint8_t* turns,
                        Gene* child);

private:
    // A schedulable operation. Times are in half ticks.
    struct Waiting {
        Time ready, length;
        Gene op;
    };
    struct Machine {
        Time free;
        int head;     // the first slot of its list that is not yet scheduled
        int waiting;  // the length of its queue
    };

    // preference(head) ranks the operations for a slot, and place(op, rank, head) is told the
    // choice.
    template <class Preference, class Place>
    Time schedule(Preference preference, Place place);
    void enqueue(Gene op, Time ready);

    const Shop& shop_;
    std::vector<int> slot_;  // by operation, for each parent
    std::vector<Machine> machines_;
    std::vector<Time> first_finish_;  // by machine: the earliest finish in its queue
    std::vector<Waiting> queues_;     // a machine's queue starts where its list does
};

}  // namespace jspga
