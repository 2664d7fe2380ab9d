// A schedule of any shop, which can try a move at the cost of what that move really changes.
#pragma once

#include "sequence.hpp"

namespace jspga::general {

// The operations stand in the sequence by their starts. Each has one cause, the predecessor that
// held it up, so the causes form a forest. Its *flow* is what the guide would lose for each tick by
// which it ended later, if no cause changed.
class Plan : public Sequence {
public:
    using Move = Shifts;

    Plan(const Shop& shop, const int* options);

    const Shop& shop() const { return shop_; }
    int first_place_from(Time moment) const {
        return Sequence::first_place_from(moment, [&](int v) { return start(v); });
    }
    int between_loads(int slot, bool) const { return slot; }  // since it has none

    // On its machine; `none` at either end.
    int before(int v) const { return before_[v] < size_ ? before_[v] : none; }
    int after(int v) const { return after_[v] < size_ ? after_[v] : none; }
    int first_on(int machine) const { return after(size_ + machine); }

    Time start(int v) const { return timed_[v].start; }
    Time done(int v) const { return timed_[v].done; }  // with its wait
    const State& state(int v) const { return timed_[v].state; }
    Time ready(int v) const { return shop_.operations[v].first ? ready_to_begin(v) : done(v - 1); }
    bool waits_for_its_machine(int v) const { return timed_[v].by_machine; }
    double flow(int v) const { return flow_[v]; }

    Value value() const;
    double objective() const { return shop_.for_tardiness ? tardiness_ : value().first; }
    double tardiness() const { return tardiness_; }
    void set_guide(Guide guide);
    // From now on the guide also has the distance from these, which is about 1 for each that moved.
    void set_old_slots(std::vector<OldSlot> old_slots, double mean_duration);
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

    Time ready_to_begin(int v) const;
    double distance(int v, Time start, int option) const {
        return old_slots_[v].distance(start, option, mean_duration_);
    }
    template <bool breaks, bool setups, bool old_slots = false>
    bool retime(const Move& move, Span moved, double allowed, int& reached);
    void find_lasts_before(int place);
    int cause(int v, const Timed& timed) const;
    void settle(Span timed);
    void spread_flows(int from, int to);

    const Shop& shop_;
    const int machines_, stride_;
    Guide guide_;
    double tardiness_ = 0, distance_ = 0;
    // Nodes from size_ on stand for the machines' beginnings, and the last one for their end.
    std::vector<int> before_, after_;
    std::vector<Timed> timed_;
    std::vector<double> flow_;
    std::vector<int> marks_;  // at every stride_ places, each machine's last node so far

    std::vector<int> last_;         // working memory
    std::vector<Timed> old_timed_;  // by operation
    std::vector<State> states_;
};

}  // namespace jspga::general
