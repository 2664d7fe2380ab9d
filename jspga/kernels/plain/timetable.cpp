#include "timetable.hpp"

#include <numeric>

namespace jspga::plain {
namespace {

// By job: its next operation, and how many of its parts are not complete.
struct Progress {
    std::vector<int> next, lacking;

    explicit Progress(const Shop& shop) {
        for (const Job& job : shop.jobs) {
            next.push_back(job.first);
            lacking.push_back(job.parts.size());
        }
    }
    bool has_more(const Shop& shop, int job) const {
        return job >= 0 && job < int(next.size()) && next[job] <= shop.jobs[job].last;
    }
    // Calls `opened` for each job that this lets begin.
    template <class Visit>
    int take(const Shop& shop, int job, Visit opened) {
        if (next[job] == shop.jobs[job].last)
            for (const int whole : shop.jobs[job].wholes)
                if (--lacking[whole] == 0) opened(whole);
        return next[job]++;
    }
};

}  // namespace

bool from_jobs(const Shop& shop, const int* jobs, int* sequence) {
    Progress progress(shop);
    std::vector<int> put_off(shop.jobs.size()), due;
    int placed = 0;
    for (int i = 0; i < shop.size(); ++i) {
        due.push_back(jobs[i]);
        while (!due.empty()) {
            const int job = due.back();
            due.pop_back();
            if (!progress.has_more(shop, job)) return false;
            const auto catch_up = [&](int whole) { due.insert(due.end(), put_off[whole], whole); };
            if (progress.lacking[job])
                ++put_off[job];
            else
                sequence[placed++] = progress.take(shop, job, catch_up);
        }
    }
    return placed == shop.size();
}

bool from_orders(const Shop& shop, const int* orders, const int* chosen, int* sequence) {
    const auto machine_of = [&](int v) { return shop.options[chosen[v]].machine; };
    std::vector<int> end(shop.machines.size()), head(end.size()), to_ask(end.size());
    for (int v = 0; v < shop.size(); ++v) ++end[machine_of(v)];
    std::partial_sum(end.begin(), end.end(), end.begin());
    std::copy(end.begin(), end.end() - 1, head.begin() + 1);
    std::iota(to_ask.begin(), to_ask.end(), 0);

    Progress progress(shop);
    const auto ask_for = [&](int job) { to_ask.push_back(machine_of(progress.next[job])); };
    int placed = 0;
    while (!to_ask.empty()) {
        const int machine = to_ask.back();
        to_ask.pop_back();
        for (; head[machine] < end[machine]; ++head[machine]) {
            const int job = orders[head[machine]];
            if (!progress.has_more(shop, job)) return false;
            if (progress.lacking[job] || machine_of(progress.next[job]) != machine) break;
            sequence[placed++] = progress.take(shop, job, ask_for);
            if (progress.has_more(shop, job)) ask_for(job);
        }
    }
    return placed == shop.size();
}

Timetable::Timetable(const Shop& shop)
    : start(shop.size()), cause(shop.size()), done_(shop.size()), left_(shop.size()) {}

void Timetable::fill(const Shop& shop, const int* sequence, int* chosen, int kept) {
    states_.assign(shop.machines.size(), {});
    last_.assign(shop.machines.size(), none);
    for (int i = 0; i < kept; ++i) last_[shop.options[chosen[sequence[i]]].machine] = sequence[i];
    for (std::size_t m = 0; m < last_.size(); ++m)
        if (last_[m] != none) states_[m] = left_[last_[m]];
    if (shop.has_breaks || shop.has_setups)
        time<true, true>(shop, sequence, chosen, kept);
    else
        time<false, false>(shop, sequence, chosen, kept);

    Time makespan = 0;
    double tardiness = 0;
    for (const Job& job : shop.jobs) {
        makespan = std::max(makespan, done_[job.last]);
        tardiness += job.tardiness(done_[job.last]);
    }
    value = shop.value(makespan, tardiness);
    ends.clear();
    const bool by_lateness = shop.for_tardiness && tardiness > 0;
    for (const Job& job : shop.jobs)
        if (by_lateness ? job.tardiness(done_[job.last]) > 0 : done_[job.last] == makespan)
            ends.push_back(job.last);
}

template <bool breaks, bool setups>
void Timetable::time(const Shop& shop, const int* sequence, int* chosen, int kept) {
    for (int i = kept; i < shop.size(); ++i) {
        const int v = sequence[i];
        const Operation& operation = shop.operations[v];
        Time ready = operation.first ? shop.jobs[operation.job].release : done_[v - 1];
        int latest = operation.first ? none : v - 1;
        if (operation.first)
            shop.for_each_before(v, [&](int u) {
                if (done_[u] > ready) ready = done_[latest = u];
            });
        const auto run_of = [&](int o) {
            return run_next<breaks, setups>(shop, shop.options[o], states_[shop.options[o].machine],
                                            ready);
        };
        if (chosen[v] == none) {
            chosen[v] = operation.first_option;
            for (int o = chosen[v] + 1; o < operation.first_option + operation.options; ++o)
                if (run_of(o).end < run_of(chosen[v]).end) chosen[v] = o;
        }
        const Run run = run_of(chosen[v]);
        const int machine = shop.options[chosen[v]].machine;
        cause[v] = latest ^ ((latest ^ last_[machine]) & -int{run.by_machine > run.by_job});
        start[v] = run.start;
        done_[v] = run.end + operation.wait;
        // By field: GCC would copy the whole through the stack, which stalls every step.
        states_[machine] = {run.state.worked, run.state.kind, run.state.window};
        left_[v] = {run.state.worked, run.state.kind, run.state.window};
        last_[machine] = v;
    }
}

}  // namespace jspga::plain
