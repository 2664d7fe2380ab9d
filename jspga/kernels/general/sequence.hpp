// What the two kinds of plan share: one order of all operations, and moves that rearrange it.
#pragma once

#include <cmath>

#include "../common/shop.hpp"

namespace jspga::general {

// What the search descends: the tardiness, and each job's excess over a common date. That second
// sum stands in for the makespan, which most moves would leave as it is.
struct Guide {
    double tardiness = 1, excess = 0, date = 0;

    double cost(const Job& job, Time done) const {
        return tardiness * job.tardiness(done) + excess * larger(done - date, 0.0);
    }
    double slope(const Job& job, Time done) const {
        return (done > job.due) * tardiness * job.weight + (done > date) * excess;
    }
};

// Where an earlier plan had an operation. A new one has no option there.
struct OldSlot {
    Time start;
    int option;

    // About 1 for one that has moved. One that is early costs little, since it can mostly wait. A
    // new one should not be late for nothing.
    double distance(Time new_start, int new_option, double mean_duration) const {
        const double off = (new_start - start) / mean_duration;
        if (option == none) return 0.001 * off;
        const double far = std::abs(off) / (std::abs(off) + 10);
        return new_option != option ? 1.5 + far : off > 0 ? 1 + far : 0.3 * far;
    }
};

// An operation goes to just before the one that is now at `slot`, and takes this option.
struct Shift {
    int operation, slot, option;
};
using Shifts = std::vector<Shift>;

// The order fixes that on each resource, and cannot hold a cycle.
class Sequence {
public:
    int at(int place) const { return order_[place]; }
    int place(int v) const { return place_[v]; }
    int chosen(int v) const { return chosen_[v]; }
    const Option& option(int v) const { return options_[chosen_[v]]; }
    const OldSlot& old_slot(int v) const { return old_slots_[v]; }
    void write(int* options) const;

protected:
    struct Span {
        int from, to;
    };

    // From all the operations' options, each operation after those that it must wait for.
    Sequence(const Shop& shop, const int* options);

    Span span_of(const Shifts& shifts) const;
    // The shifts are left with the old options, and the places stay the old ones.
    void rearrange(Shifts& shifts, Span span);
    void restore(Shifts& shifts, Span span);

    template <class Start>
    int first_place_from(Time moment, Start start) const {
        const int* low = order_.data();
        for (int count = size_; count > 1; count -= count / 2)
            low += start(low[count / 2 - 1]) < moment ? count / 2 : 0;
        return low - order_.data() + (start(*low) < moment);
    }

    // After the starts have changed in a span; returns that span with all that has moved. It sorts
    // by insertion, which is stable: those of no duration start together with their successors.
    template <class Start>
    Span sort(Span changed, Start start) {
        Span span = changed;
        for (int i = std::max(changed.from, 1); i < size_; ++i) {
            const int v = order_[i];
            int k = i;
            for (; k > 0 && start(order_[k - 1]) > start(v); --k) order_[k] = order_[k - 1];
            order_[k] = v;
            if (k == i && i >= changed.to) break;
            span = {std::min(span.from, k), std::max(span.to, i + 1)};
        }
        return span;
    }

    const Option* const options_;
    const int size_;
    std::vector<int> order_, place_, chosen_;
    std::vector<OldSlot> old_slots_;
    double mean_duration_ = 1;

private:
    std::vector<int> old_order_;
};

}  // namespace jspga::general
