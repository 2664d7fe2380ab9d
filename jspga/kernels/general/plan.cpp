#include "plan.hpp"

#include <numeric>

namespace jspga::general {

Plan::Plan(const Shop& shop, const int* options)
    : Sequence(shop, options),
      shop_(shop),
      machines_(shop.machines.size()),
      stride_(std::max(machines_, 16)),
      before_(size_ + machines_ + 1),
      after_(before_.size(), size_ + machines_),
      timed_(before_.size()),
      flow_(before_.size()),
      marks_((size_ / stride_ + 1) * std::size_t(machines_)),
      last_(machines_),
      old_timed_(size_),
      states_(machines_) {
    place_.resize(before_.size(), none);
    place_.back() = size_;
    std::iota(marks_.begin(), marks_.begin() + machines_, size_);
    for (const int v : order_) {
        State& state = states_[option(v).machine];
        const Run run = run_next(shop, option(v), state, ready(v));
        state = run.state;
        timed_[v] = {run.start, run.end + shop.operations[v].wait, state,
                     run.by_machine > run.by_job};
    }
    for (const Job& job : shop.jobs) tardiness_ += job.tardiness(done(job.last));
    std::stable_sort(order_.begin(), order_.end(),
                     [&](int a, int b) { return start(a) < start(b); });
    settle({0, size_});
}

Time Plan::ready_to_begin(int v) const {
    Time ready = shop_.jobs[shop_.operations[v].job].release;
    shop_.for_each_before(v, [&](int u) { ready = std::max(ready, done(u)); });
    return ready;
}

Value Plan::value() const {
    Time makespan = 0;
    for (const Job& job : shop_.jobs) makespan = std::max(makespan, done(job.last));
    return shop_.value(makespan, tardiness_);
}

void Plan::set_guide(Guide guide) {
    guide_ = guide;
    spread_flows(0, size_);
}

void Plan::set_old_slots(std::vector<OldSlot> old_slots, double mean_duration) {
    old_slots_ = std::move(old_slots);
    mean_duration_ = mean_duration;
    for (int v = 0; v < size_; ++v) distance_ += distance(v);
}

bool Plan::attempt(Move& move, double allowed) {
    const Span moved = span_of(move);
    find_lasts_before(moved.from);
    rearrange(move, moved);
    int reached;
    const auto timer = !old_slots_.empty() ? &Plan::retime<true, true, true>
                       : shop_.has_breaks  ? &Plan::retime<true, true>
                       : shop_.has_setups  ? &Plan::retime<false, true>
                                           : &Plan::retime<false, false>;
    if ((this->*timer)(move, moved, allowed, reached)) {
        settle({moved.from, reached});
        return true;
    }
    for (int i = moved.from; i < reached; ++i) timed_[order_[i]] = old_timed_[order_[i]];
    restore(move, moved);
    return false;
}

void Plan::find_lasts_before(int place) {
    const int mark = place / stride_;
    std::copy_n(&marks_[mark * std::size_t(machines_)], machines_, last_.begin());
    for (int i = mark * stride_; i < place; ++i) last_[option(order_[i]).machine] = order_[i];
}

// Times the operations from the move on, until nothing further can differ. Meanwhile the flows
// give an estimate of the whole change. Past the move it can only rise, as causes give way to later
// ones, so most bad moves are given up early. Without breaks, none that would pass is.
template <bool breaks, bool setups, bool old_slots>
bool Plan::retime(const Move& move, Span moved, double allowed, int& i) {
    for (int m = 0; m < machines_; ++m) states_[m] = timed_[last_[m]].state;
    int disturbed = moved.to;  // from here on, all have their old neighbours on their machines
    for (const Shift& shift : move)
        for (const int o : {shift.option, chosen_[shift.operation]}) {
            int next = after_[last_[shop_.options[o].machine]];
            while (place_[next] < moved.to) next = after_[next];
            disturbed = std::max(disturbed, std::min(place_[next] + 1, size_));
        }

    double change = 0, estimate = 0, tardiness = tardiness_;
    int reach = disturbed - 1;
    const auto time = [&](int v) __attribute__((always_inline)) {
        const Operation& operation = shop_.operations[v];
        const Option& own = option(v);
        const Run run = run_next<breaks, setups>(shop_, own, states_[own.machine], ready(v));
        State& state = states_[own.machine];
        state.worked = run.state.worked;
        if (setups) state.kind = run.state.kind, state.window = run.state.window;
        const Timed& old = old_timed_[v] = timed_[v];
        timed_[v] = {run.start, run.end + operation.wait, run.state, run.by_machine > run.by_job};
        const bool changed = done(v) != old.done;
        reach = larger(reach, changed * larger(place_[after_[v]], place_[v + !operation.last]));
        if (operation.last && changed) {
            const Job& job = shop_.jobs[operation.job];
            for (const int whole : job.wholes)
                reach = std::max(reach, place_[shop_.jobs[whole].first]);
            const double cost = guide_.cost(job, done(v)) - guide_.cost(job, old.done);
            change += cost;
            estimate += cost - guide_.slope(job, old.done) * (done(v) - old.done);
            tardiness += job.tardiness(done(v)) - job.tardiness(old.done);
        }
        return larger<Time>((run.by_machine - run.by_job) * (1 - 2 * old.by_machine), 0);
    };
    for (i = moved.from; i < disturbed; ++i) time(order_[i]);

    // On the clock of the machine that it had, so that crossing a break counts for nothing.
    const auto delay = [&](int v) -> Time {
        if (v == none || place_[v] < moved.from) return 0;
        if (breaks)
            for (const Shift& shift : move)
                if (shift.operation == v && shift.option != chosen_[v]) {
                    const Machine& machine = shop_.machines[shop_.options[shift.option].machine];
                    int window = old_timed_[v].state.window;
                    return machine.calendar.worked_by(done(v) - shop_.operations[v].wait, window) -
                           old_timed_[v].state.worked;
                }
        return timed_[v].state.worked - old_timed_[v].state.worked;
    };
    for (int k = moved.from; k < disturbed; ++k)
        if (const int v = order_[k]; flow_[v] > 0)
            estimate += flow_[v] * (delay(v) - delay(cause(v, old_timed_[v])));

    for (; i <= reach && i < size_; ++i) {
        if (estimate > allowed) return false;
        estimate += flow_[order_[i]] * time(order_[i]);
    }
    double further = 0;
    if (old_slots) {
        for (int k = moved.from; k < i; ++k) {
            const int v = order_[k];
            further += distance(v) - distance(v, old_timed_[v].start, chosen_[v]);
        }
        for (const Shift& shift : move) {
            const int v = shift.operation;
            const Time was = old_timed_[v].start;
            further += distance(v, was, chosen_[v]) - distance(v, was, shift.option);
        }
    }
    if (change + further > allowed) return false;
    tardiness_ = tardiness;
    distance_ += further;
    return true;
}

int Plan::cause(int v, const Timed& timed) const {
    if (timed.by_machine) return before(v);
    if (!shop_.operations[v].first) return v - 1;
    int latest = none;
    Time ready = shop_.jobs[shop_.operations[v].job].release;
    shop_.for_each_before(v, [&](int u) {
        if (done(u) > ready) ready = done(latest = u);
    });
    return latest;
}

// After the times have changed between two places: sorts, and mends the places, links and flows.
void Plan::settle(Span timed) {
    const auto [from, to] = sort(timed, [&](int v) { return start(v); });
    find_lasts_before(from);
    int first_flow = from;
    for (const int last : last_)
        first_flow = flow_[last] ? smaller(first_flow, place_[last]) : first_flow;
    for (int i = from, next_mark = (from / stride_ + 1) * stride_; i < to;) {
        const int v = order_[i];
        int& last = last_[option(v).machine];
        place_[v] = i;
        after_[before_[v] = last] = v;
        last = v;
        if (++i == next_mark) {
            std::copy(last_.begin(), last_.end(), &marks_[i / stride_ * std::size_t(machines_)]);
            next_mark += stride_;
        }
    }
    if (to == size_)
        for (const int last : last_) after_[last] = size_ + machines_;
    spread_flows(first_flow, to);
}

// Backwards over the places that have changed, and on for as long as a flow has come or gone.
void Plan::spread_flows(int from, int to) {
    for (int i = to - 1, reach = from; i >= reach; --i) {
        const int v = order_[i];
        const Operation& operation = shop_.operations[v];
        double flow = timed_[after_[v]].by_machine * flow_[after_[v]];
        if (!operation.last) {
            flow += !timed_[v + 1].by_machine * flow_[v + 1];
        } else {
            flow += guide_.slope(shop_.jobs[operation.job], done(v));
            shop_.for_each_after(v, [&](int w) { flow += (cause(w, timed_[w]) == v) * flow_[w]; });
        }
        if (flow != flow_[v] || (i >= from && flow > 0)) {
            if (before(v) != none) reach = smaller(reach, place_[before_[v]]);
            shop_.for_each_before(v, [&](int u) { reach = smaller(reach, place_[u]); });
        }
        flow_[v] = flow;
    }
}

}  // namespace jspga::general
