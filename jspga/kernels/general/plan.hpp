// A schedule of any shop, which can try a move at the cost of what that move really changes.
#pragma once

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
};

// An operation goes to just before the one that is now at `slot`, and takes this option.
struct Shift {
    int operation, slot, option;
};
using Move = std::vector<Shift>;

// The operations stand in one sequence by their starts. That fixes each machine's order, and cannot
// hold a cycle. Each has one cause, the predecessor that held it up, so the causes form a forest.
// Its *flow* is what the guide would lose for each tick by which it ended later, if no cause
// changed.
class Plan {
public:
    // From all the operations' options, each operation after those that it must wait for.
    Plan(const Shop& shop, const int* options);
    void write(int* options) const;

    const Shop& shop() const { return shop_; }
    int at(int place) const { return order_[place]; }
    int place(int v) const { return place_[v]; }
    int first_place_from(Time moment) const;

    // On its machine; `none` at either end.
    int before(int v) const { return before_[v] < size_ ? before_[v] : none; }
    int after(int v) const { return after_[v] < size_ ? after_[v] : none; }
    int first_on(int machine) const { return after(size_ + machine); }

    int chosen(int v) const { return chosen_[v]; }
    const Option& option(int v) const { return shop_.options[chosen_[v]]; }
    Time start(int v) const { return timed_[v].start; }
    Time done(int v) const { return timed_[v].done; }  // with its wait
    const State& state(int v) const { return timed_[v].state; }
    Time ready(int v) const { return shop_.operations[v].first ? ready_to_begin(v) : done(v - 1); }
    bool waits_for_its_machine(int v) const { return timed_[v].by_machine; }
    double flow(int v) const { return flow_[v]; }

    Value value() const;
    double tardiness() const { return tardiness_; }
    void set_guide(Guide guide);
    // From now on the guide also has the distance from these, which is about 1 for each that moved.
    void set_old_slots(std::vector<OldSlot> old_slots, double mean_duration);
    const OldSlot& old_slot(int v) const { return old_slots_[v]; }
    double distance() const { return distance_; }
    double distance(int v) const { return distance(v, start(v), chosen_[v]); }

    // Makes the move if that raises the guide by at most `allowed`. No operation may pass one that
    // it must wait for, or that must wait for it.
    bool attempt(Move& move, double allowed);

private:
    struct Timed {
        Time start = 0, done = 0;
        State state;
        bool by_machine = false;
    };
    struct Span {
        int from, to;
    };

    Time ready_to_begin(int v) const;
    Span rearrange(Move& move);
    double distance(int v, Time start, int option) const;
    template <bool breaks, bool setups, bool old_slots = false>
    bool retime(const Move& move, Span moved, double allowed, int& reached);
    void find_lasts_before(int place);
    int cause(int v, const Timed& timed) const;
    void settle(int from, int to);
    void spread_flows(int from, int to);

    const Shop& shop_;
    const int size_, machines_, stride_;
    Guide guide_;
    double tardiness_ = 0, distance_ = 0, mean_duration_ = 1;
    std::vector<OldSlot> old_slots_;
    // Nodes from size_ on stand for the machines' beginnings, and the last one for their end.
    std::vector<int> order_, place_, before_, after_, chosen_;
    std::vector<Timed> timed_;
    std::vector<double> flow_;
    std::vector<int> marks_;  // at every stride_ places, each machine's last node so far

    std::vector<int> old_order_, last_;  // working memory
    std::vector<Timed> old_timed_;       // by operation
    std::vector<State> states_;
};

}  // namespace jspga::general
