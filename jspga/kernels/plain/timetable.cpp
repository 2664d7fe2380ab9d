#include "timetable.hpp"

#include <algorithm>
#include <numeric>
#include <stdexcept>

namespace jspga::plain {

Shop::Shop(std::vector<int> job_of, std::vector<int> machine_of, std::vector<Time> duration_of)
    : job(std::move(job_of)), machine(std::move(machine_of)), duration(std::move(duration_of)) {
    if (job.empty() || machine.size() != job.size() || duration.size() != job.size())
        throw std::invalid_argument("a shop needs a job, a machine and a duration an operation");
    for (int op = 0; op < operations(); ++op) {
        if (job[op] == int(first.size()))
            first.push_back(op);
        else if (op == 0 || job[op] != job[op - 1])
            throw std::invalid_argument("operations must be numbered job after job");
        if (machine[op] < 0) throw std::invalid_argument("machines must be numbered from 0");
    }
    first.push_back(operations());
    machines = 1 + *std::max_element(machine.begin(), machine.end());
}

bool from_jobs(const Shop& shop, const int* jobs, int* sequence) {
    std::vector<int> next = shop.first;
    for (int i = 0; i < shop.operations(); ++i) {
        const int job = jobs[i];
        if (job < 0 || job >= shop.jobs() || next[job] == shop.first[job + 1]) return false;
        sequence[i] = next[job]++;
    }
    return true;
}

bool from_orders(const Shop& shop, const int* orders, int* sequence) {
    std::vector<int> end(shop.machines), head(shop.machines), next = shop.first;
    for (const int machine : shop.machine) ++end[machine];
    std::partial_sum(end.begin(), end.end(), end.begin());
    std::copy(end.begin(), end.end() - 1, head.begin() + 1);

    std::vector<int> to_ask(shop.machines);
    std::iota(to_ask.begin(), to_ask.end(), 0);
    int placed = 0;
    while (!to_ask.empty()) {
        const int machine = to_ask.back();
        to_ask.pop_back();
        for (; head[machine] < end[machine]; ++head[machine]) {
            const int job = orders[head[machine]];
            if (job < 0 || job >= shop.jobs() || next[job] == shop.first[job + 1]) return false;
            if (shop.machine[next[job]] != machine) break;
            sequence[placed++] = next[job]++;
            if (next[job] < shop.first[job + 1]) to_ask.push_back(shop.machine[next[job]]);
        }
    }
    return placed == shop.operations();
}

Timetable::Timetable(const Shop& shop)
    : start(shop.operations()),
      cause(shop.operations()),
      job_(shop.jobs()),
      machine_(shop.machines) {}

void Timetable::fill(const Shop& shop, const int* sequence) {
    std::fill(job_.begin(), job_.end(), Free{});
    std::fill(machine_.begin(), machine_.end(), Free{});
    for (int i = 0; i < shop.operations(); ++i) {
        const int op = sequence[i];
        Free &job = job_[shop.job[op]], &machine = machine_[shop.machine[op]];
        const Time begin = std::max(job.from, machine.from);
        cause[op] = machine.after ^ ((machine.after ^ job.after) & -int{job.from == begin});
        start[op] = begin;
        job = machine = {begin + shop.duration[op], op};
    }
    const auto earlier = [](const Free& a, const Free& b) { return a.from < b.from; };
    const Free& latest = *std::max_element(job_.begin(), job_.end(), earlier);
    makespan = latest.from;
    last = latest.after;
}

}  // namespace jspga::plain
