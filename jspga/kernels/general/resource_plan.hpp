// A schedule of a ResourceShop, which can try a move from the place where that begins.
#pragma once

#include "sequence.hpp"
#include "timetable.hpp"

namespace jspga::general {

struct Choice {
    int index, value;
};

// Each operation whose choices it changes is also among its shifts.
struct ResourceMove : Shifts {
    std::vector<Choice> choices;
    bool picks = false;    // whether the shifted operations take the team that suits them best
    bool repairs = false;  // whether any other does that would be delayed
    int picks_for = 0;     // places from the move's beginning, for which all operations do

    void clear() { Shifts::clear(), choices.clear(); }
};

// It has the face of a Plan. The operations of a load stand next to each other in the sequence.
class ResourcePlan : public Sequence {
public:
    using Move = ResourceMove;

    // From the options in order, and then the choices. An operation whose first pool is `none`
    // takes the team that suits it best.
    ResourcePlan(const ResourceShop& shop, const int* sequence);
    void write(int* sequence) const;
    // For each need, its member among those of all pools.
    void write_members(int* members) const;

    const ResourceShop& shop() const { return shop_; }
    int first_place_from(Time moment) const {
        return Sequence::first_place_from(moment, [&](int v) { return start(v); });
    }
    // The nearest slot in that direction which is not inside a load.
    int between_loads(int slot, bool earlier) const {
        while (slot < size_ && choices_[order_[slot]]) slot += earlier ? -1 : 1;
        return slot;
    }

    int before(int v) const { return links_[v].before; }
    int after(int v) const;
    int choice(int index) const { return choices_[index]; }
    const int* team(int v) const { return choices_.data() + shop_.team_at(v); }
    Time start(int v) const { return table_.timed[v].start; }
    Time done(int v) const { return table_.timed[v].done; }
    Time ready(int v) const { return table_.ready(v); }
    Time fault(int v) const { return table_.timed[v].fault; }
    bool waits_for_its_machine(int v) const { return links_[v].waits_for == machine; }
    int need_waited_for(int v) const { return larger(links_[v].waits_for, none); }
    int cause(int v) const { return links_[v].cause; }
    // The need that the same person or tool met before this one, or a negative number.
    int need_before(int need) const { return need_before_[need]; }
    double flow(int v) const { return flow_[v]; }

    Value value() const;
    double objective() const { return shop_.for_tardiness && !fault_ ? tardiness_ : value().first; }
    double tardiness() const { return tardiness_; }
    void set_guide(Guide guide);
    // As for a Plan. The old choices have `none` for an operation that is new.
    void set_old_slots(std::vector<OldSlot> old_slots, double mean_duration);
    void set_old_choices(const int* choices) { old_choices_ = choices; }
    int old_choice(int index) const { return old_choices_[index]; }
    double distance() const { return distance_; }
    double distance(int v) const;

    // As for a Plan, with a penalty in the guide for each pin that is missed.
    bool attempt(Move& move, double allowed);

private:
    static constexpr int job = -2, machine = -3;
    struct Link {
        int before = none;  // on its machine
        int cause = none;
        int waits_for = job;  // or its machine, or else one of its needs
    };

    int resume(int place, bool with_holders);
    int gather_load(int place);
    template <bool breaks>
    bool retime(const Move& move, Span moved, double allowed, int& place);
    void pick(int v, bool keeps);
    void settle(Span span);
    void link(int v, const Booking& booking);
    void spread_flows();

    const ResourceShop& shop_;
    const int machines_, stride_;
    Timetable table_;
    Guide guide_;
    double tardiness_ = 0, distance_ = 0, fault_ = 0, penalty_ = 1;
    std::vector<int> choices_;
    const int* old_choices_ = nullptr;
    std::vector<Link> links_;
    std::vector<int> need_before_;
    std::vector<double> flow_, distances_;
    int accepted_ = 0;
    // Each machine's last operation, and each member's last need, or at first ~member.
    std::vector<int> holders_;
    // At every stride_ places, the timetable's state and the holders.
    std::vector<Time> marked_states_;
    std::vector<int> marked_holders_;

    std::vector<Timed> old_timed_;  // by operation, as it stands between moves
    std::vector<Choice> undone_;    // working memory
    std::vector<int> load_;
    std::vector<char> is_shifted_;
};

}  // namespace jspga::general
