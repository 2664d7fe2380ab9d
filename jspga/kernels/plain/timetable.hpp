// Turns a sequence into a schedule, with every operation as early as that order allows.
#pragma once

#include <cstdint>
#include <vector>

namespace jspga::plain {

using Time = std::int64_t;
constexpr int none = -1;

// By operation number, which runs job after job.
struct Shop {
    Shop(std::vector<int> job, std::vector<int> machine, std::vector<Time> duration);

    int operations() const { return job.size(); }
    int jobs() const { return first.size() - 1; }

    std::vector<int> job, machine;
    std::vector<Time> duration;
    std::vector<int> first;  // by job, and one more for the end
    int machines;
};

// From job numbers, in which a job's k-th mention is its k-th operation. False if a job is unknown
// or is mentioned too often.
bool from_jobs(const Shop& shop, const int* jobs, int* sequence);

// From each machine's order of job numbers, end to end. False if they wait for each other, or if
// one does not hold its machine's jobs.
bool from_orders(const Shop& shop, const int* orders, int* sequence);

struct Timetable {
    explicit Timetable(const Shop& shop);

    // `sequence` has each operation after those before it in its job.
    void fill(const Shop& shop, const int* sequence);

    std::vector<Time> start;
    std::vector<int> cause;  // the operation that it waited for last, or none
    int last = none;         // the one that ends at the makespan
    Time makespan = 0;

private:
    struct Free {
        Time from = 0;
        int after = none;
    };
    std::vector<Free> job_, machine_;
};

}  // namespace jspga::plain
