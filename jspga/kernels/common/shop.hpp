// Any shop, classic or real. An *option* is an operation on one of its machines.
#pragma once

#include <unordered_map>
#include <utility>

#include "calendar.hpp"

namespace jspga {

constexpr int none = -1;

// Of one machine. Families are numbered for it from 1, and 0 is any that needs no set-up there.
// If the machine starts out set up for something, 0 is that state instead.
class Setups {
public:
    void add(int family_before, int family_after, Time time) {
        if (family_before == none) unlisted_ = number(none);
        const int from = family_before == none ? 0 : number(family_before);
        const int to = number(family_after);
        listed_[std::int64_t{from} << 32 | to] = time;
    }
    // A full matrix is quicker, unless it would be far larger than the list.
    void seal() {
        width_ = numbers_.size() + 1;
        if (width_ * width_ > 1024 + 16 * listed_.size()) return;
        matrix_.resize(width_ * width_);
        for (const auto& [pair, time] : listed_)
            matrix_[(pair >> 32) * width_ + std::uint32_t(pair)] = time;
    }
    int kind_of(int family) const {
        const auto found = numbers_.find(family);
        return found == numbers_.end() ? unlisted_ : found->second;
    }
    Time between(int from, int to) const {
        return matrix_.empty() ? look_up(from, to) : matrix_[from * width_ + to];
    }

private:
    int number(int family) { return numbers_.emplace(family, numbers_.size() + 1).first->second; }
    [[gnu::noinline]] Time look_up(int from, int to) const {
        const auto found = listed_.find(std::int64_t{from} << 32 | to);
        return found == listed_.end() ? 0 : found->second;
    }

    int unlisted_ = 0;
    std::size_t width_ = 1;
    std::vector<Time> matrix_;
    std::unordered_map<int, int> numbers_;
    std::unordered_map<std::int64_t, Time> listed_;
};

struct Option {
    Time duration;
    int operation, machine;
    int kind;  // its family, as the machine numbers them
};

// Operations are numbered job after job.
struct Operation {
    Time wait;
    int job, first_option, options;
    bool first, last;  // of its job
};

struct Job {
    Time release;
    double due, weight;
    int first, last;
    std::vector<int> parts, wholes;  // the jobs that it waits for, and that wait for it

    double tardiness(Time done) const { return weight * larger(done - due, 0.0); }
};

struct Machine {
    Calendar calendar;
    Setups setups;
};

// The objective, and the other one, which breaks ties.
using Value = std::pair<double, double>;

struct Shop {
    std::vector<Operation> operations;
    std::vector<Option> options;
    std::vector<Job> jobs;
    std::vector<Machine> machines;
    bool for_tardiness = false, has_breaks = false, has_setups = false;

    int size() const { return operations.size(); }
    bool has_choice() const { return options.size() > operations.size(); }

    // The operation's option on this machine, or none.
    int option_on(int v, int machine) const {
        const Operation& operation = operations[v];
        for (int o = operation.first_option; o < operation.first_option + operation.options; ++o)
            if (options[o].machine == machine) return o;
        return none;
    }

    Value value(double makespan, double tardiness) const {
        return for_tardiness ? Value{tardiness, makespan} : Value{makespan, tardiness};
    }

    // The operations that must be done before this one, or that must wait for it.
    template <class Visit>
    void for_each_before(int v, Visit visit) const {
        if (!operations[v].first) return visit(v - 1);
        for (const int part : jobs[operations[v].job].parts) visit(jobs[part].last);
    }
    template <class Visit>
    void for_each_after(int v, Visit visit) const {
        if (!operations[v].last) return visit(v + 1);
        for (const int whole : jobs[operations[v].job].wholes) visit(jobs[whole].first);
    }
};

// How an operation leaves its machine.
struct State {
    Time worked = 0;  // on the machine's clock
    int kind = 0, window = 0;
};

struct Run {
    Time start, end;
    Time by_machine, by_job;  // when each would let it start, on the machine's clock
    State state;
};

// An option as the machine's next, as early as can be once its job is ready.
template <bool breaks = true, bool setups = true>
[[gnu::always_inline]] inline Run run_next(const Shop& shop, const Option& option, State state,
                                           Time ready) {
    const Machine& machine = shop.machines[option.machine];
    Run run;
    run.by_machine = state.worked + (setups ? machine.setups.between(state.kind, option.kind) : 0);
    run.by_job = breaks ? machine.calendar.worked_by(ready, state.window) : ready;
    run.start = larger(run.by_machine, run.by_job);
    run.end = state.worked = run.start + option.duration;
    if (breaks) {
        run.start = machine.calendar.start_at(run.start, state.window);
        run.end = option.duration ? machine.calendar.end_at(run.end, state.window) : run.start;
    }
    run.state = {state.worked, option.kind, state.window};
    return run;
}

}  // namespace jspga
