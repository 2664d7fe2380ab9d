// Turns a sequence into a schedule, with every operation as early as that order allows.
#pragma once

#include "../common/shop.hpp"

namespace jspga::plain {

// From job numbers, in which a job's k-th mention is its k-th operation. Mentions of a job whose
// parts are not complete are put off until they are. False if a job is unknown, or too frequent.
bool from_jobs(const Shop& shop, const int* jobs, int* sequence);

// From each machine's order of job numbers, end to end. False if they wait for each other, or if
// one does not hold its machine's jobs.
bool from_orders(const Shop& shop, const int* orders, const int* chosen, int* sequence);

struct Timetable {
    explicit Timetable(const Shop& shop);

    // `sequence` has each operation after those that it must wait for. `chosen` has their options,
    // and where it has none, gets the one that ends first.
    // Its first `kept` operations stand as they were last timed.
    void fill(const Shop& shop, const int* sequence, int* chosen, int kept = 0);

    std::vector<Time> start;
    std::vector<int> cause;  // the operation that it waited for last, or none
    std::vector<int> ends;   // the last operations of the jobs that the objective depends on
    Value value;

private:
    template <bool breaks, bool setups>
    void time(const Shop& shop, const int* sequence, int* chosen, int kept);

    std::vector<Time> done_;
    std::vector<State> states_, left_;  // by machine, and as each operation left its own
    std::vector<int> last_;
};

}  // namespace jspga::plain
