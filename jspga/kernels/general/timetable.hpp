// Times the operations of a ResourceShop one after another, each as early as it can start.
#pragma once

#include "joint_hours.hpp"
#include "resource_shop.hpp"

namespace jspga::general {

struct Timed {
    Time start = 0;
    Time done = 0, passed = 0;  // when it is over, and when the next step may start; with its wait
    Time fault = 0;             // by how much it misses its pin
};

// An operation as its resources' next.
struct Booking {
    Time ready, free;  // when its job, and when its machine and team, are ready for it
    Time setup;
    Time held_from;  // its team must be free by then
    Time start, end, passed, fault;
    Time frees[most_needs];
};

// Where a need's member stood among those of all pools, and where it stands once it is taken.
struct Taken {
    int from, to;
};

class Timetable {
public:
    explicit Timetable(const ResourceShop& shop)
        : timed(shop.size()),
          state(2 * shop.machines.size() + shop.members),
          shop_(shop),
          kinds_(shop.machines.size()),
          members_(2 * kinds_),
          hours_(shop) {}

    std::vector<Timed> timed;  // by operation
    // When each machine is free; what each is set up for, doubled, plus 1 after a load of no
    // duration; and for each pool, in rising order, when its members are free.
    std::vector<Time> state;

    Time machine_free(int machine) const { return state[machine]; }
    Time member_free(int member) const { return state[members_ + member]; }
    Time setup(const Option& option) const {
        if (!shop_.has_setups) return 0;
        const int kind = state[kinds_ + option.machine] >> 1;
        return shop_.machines[option.machine].setups.between(kind, option.kind);
    }

    Time ready(int v) const {
        const Operation& operation = shop_.operations[v];
        if (!operation.first) return larger(timed[v - 1].passed, shop_.terms[v].earliest);
        Time ready = larger(shop_.jobs[operation.job].release, shop_.terms[v].earliest);
        shop_.for_each_before(v, [&](int u) { ready = larger(ready, timed[u].done); });
        return ready;
    }

    // For an option that is not on an oven.
    template <bool breaks = true>
    [[gnu::always_inline]] void book(const Option& option, const int* team, Booking& booking) {
        const int v = option.operation;
        const Terms& terms = shop_.terms[v];
        Time free = state[option.machine];
        for (int k = 0; k < terms.needs; ++k) free = larger(free, pool_free(team, k, team[k]));
        booking.ready = ready(v), booking.free = free, booking.setup = setup(option);
        if (breaks) hours_.join(option.machine, team, terms.needs);
        const Time set_up = breaks ? hours_.finish(free, booking.setup) : free + booking.setup;
        run<breaks>(option, larger(set_up, booking.ready), booking);
        if (terms.behind != none) keep_behind(option, booking);
        booking.fault = terms.pin == none ? 0 : booking.start - terms.pin;
        if (breaks && hours_.never_met()) booking.fault += shop_.last_listed;
    }

    [[gnu::always_inline]] void place(const Option& option, const int* team, const Booking& booking,
                                      Taken* taken) {
        const int v = option.operation;
        const Time wait = shop_.operations[v].wait;
        timed[v] = {booking.start, booking.end + wait, booking.passed + wait, booking.fault};
        state[option.machine] = booking.end;
        state[kinds_ + option.machine] = 2 * option.kind;
        Time* free = &state[0] + members_;
        for (int k = 0; k < shop_.terms[v].needs; ++k) {
            // The one that has waited least is taken, which leaves the longest gaps to others.
            const Pool& pool = shop_.pools[team[k]];
            const int last = pool.first + pool.size - 1;
            int at = pool.first, limit = last;
            for (int j = 0; j < k; ++j) limit = team[j] == team[k] ? taken[j].from - 1 : limit;
            while (at < limit && free[at + 1] <= booking.held_from) ++at;
            for (taken[k].from = at; at < last && free[at + 1] < booking.frees[k]; ++at)
                free[at] = free[at + 1];
            free[taken[k].to = at] = booking.frees[k];
        }
    }

    // Gives each need the pool with which it is over first. If `keeps`, a tie changes nothing.
    void pick(const Option& option, int* team, bool keeps);

    // For these options of one oven.
    void book_load(const int* options, int count, Booking& booking);
    void place_load(const int* options, int count, const Booking& booking);
    bool fits_load(const int* options, int count, const Option& option) const;

private:
    Time pool_free(const int* team, int needs_before, int pool) const {
        int member = shop_.pools[pool].first;
        for (int k = 0; k < needs_before; ++k) member += team[k] == pool;
        return member_free(member);
    }

    template <bool breaks>
    [[gnu::always_inline]] void run(const Option& option, Time from, Booking& booking) {
        const Terms& terms = shop_.terms[option.operation];
        const Calendar::Span open = breaks ? hours_.open_from(from) : Calendar::Span{-never, never};
        const Time start = booking.start = larger(from, open.opens), work = option.duration;
        booking.held_from = start - booking.setup;
        if (breaks && booking.held_from < open.opens) booking.held_from = booking.free;
        if (breaks && start + work > open.closes) return run_over_breaks(option, booking);
        booking.end = start + work;
        booking.passed =
            start + (terms.passes_after == none ? work : smaller(terms.passes_after, work));
        for (int k = 0; k < terms.needs; ++k)
            booking.frees[k] = start + smaller(shop_.needs[terms.first_need + k].length, work);
    }
    void run_over_breaks(const Option& option, Booking& booking);
    void keep_behind(const Option& option, Booking& booking);
    std::pair<Time, Time> limits_from_overlap(const Option& option);

    const ResourceShop& shop_;
    const int kinds_, members_;  // where they begin in the state
    JointHours hours_;
};

}  // namespace jspga::general
