// One shop that is scheduled one decision at a time. docs/learning.md defines the features.
#pragma once

#include "timetable.hpp"

namespace jspga::general {

enum class Candidates { non_delay, active, any };

// These three list their features in the order of jspga/dispatch/features.py.
template <class Number>
struct JobFeatures {
    Number duration, setup, ready, machine_free, earliest_start, delay;
    Number work_remaining, operations_remaining, machine_work_remaining, machine_queue_work;
    Number next_duration, next_machine_free, next_machine_work_remaining, next_machine_queue_work;
    Number release, has_due_date, due, weight, slack;
};
template <class Number>
struct MachineFeatures {
    Number free, idle_time, work_remaining, operations_remaining, queue_length, queue_work;
};
template <class Number>
struct OptionFeatures {
    Number is_eligible, duration, setup, earliest_start;
};

// One shop's rows of the arrays that Python sees. The last two have `width` entries for each job,
// and are null until someone asks for them.
template <class Number>
struct Observation {
    JobFeatures<Number>* jobs;
    MachineFeatures<Number>* machines;
    bool* mask;
    std::int64_t *operation, *machine;  // by job
    int width;
    bool* machine_mask;
    OptionFeatures<Number>* options;
};

// How many ticks make one unit of time, of weight and of the objective.
struct Scales {
    double time, weight, value;
};

// Holds what all episodes of a shop share. A large batch does not fit the processor's cache, so all
// that a step needs to know of an operation lies together here.
struct EpisodeShop {
    struct Step {
        Option quickest;
        int first_option, options;
    };

    // `has_due_date` goes by job.
    EpisodeShop(const Shop& shop, Scales scales, std::vector<bool> has_due_date);

    const Shop& shop;
    Scales scales;
    std::vector<bool> has_due_date;
    std::vector<Step> steps;  // by operation
    Timetable evaluator;      // which only books, and holds no state of any episode
};

class Episode {
public:
    Episode(EpisodeShop& shared, Candidates candidates);

    bool is_done() const { return placed_.size() == operations_; }
    double makespan() const { return totals_.makespan / scales_.time; }
    // Returns the objective, with each job complete at the end of its last placed operation.
    double value() const { return is_sum_ ? sum_of_costs() : makespan(); }

    // Returns the offer of a job on a machine, or none if that is no
    // candidate. For the machine none, it is the offer that the job's features describe.
    int candidate(std::int64_t job, std::int64_t machine) const;
    // Places a candidate, and writes what has changed. That takes time in proportion to the
    // options of the jobs' next operations.
    template <class Number>
    void step(int job, int offer, const Observation<Number>& seen);
    // Asks the processor to fetch what a step of this job will read.
    void prefetch(int job) const;
    // Writes all that is not zero.
    template <class Number>
    void show(const Observation<Number>& seen) const;

    struct Placed {
        Time start;
        int operation, machine;
    };
    // Lists the operations in the order in which they were placed.
    const std::vector<Placed>& placed() const { return placed_; }
    const Shop& shop() const { return shared_->shop; }

private:
    // An offer is an option of a job's next operation, with the times that it would get now.
    struct Offer {
        Option option;
        Time ready, start, setup;

        Time end() const { return start + option.duration; }
    };
    static constexpr Offer unused{{0, none, none, 0}, 0, never, 0};
    struct JobState {
        int next, last;           // operations. The next of a finished job is none.
        int first_offer, offers;  // its place among all offers
        int shown;                // the offer that its features describe
        int following;            // the machine of the operation after the next, or none
        bool has_due_date, has_begun;
        Time ready, work;
    };
    // The work of a machine counts each operation that it could run. Its queue is those of them
    // that are next in their jobs.
    struct Load {
        MachineState state;
        Time work = 0, queue_work = 0, busy = 0;
        int operations = 0, queue_length = 0;
    };

    double sum_of_costs() const;
    const Option& option_of(int operation, int number) const;
    void enter(JobState& job, int operation);
    void book(Offer& offer);
    void choose_candidates(int changed_machine);
    bool admits(const Offer& offer) const;

    template <class Number>
    void show_job(int job, const Observation<Number>& seen) const;
    template <class Number>
    void show_machine(int machine, const Observation<Number>& seen) const;
    template <class Number, bool is_in_ticks>
    void show_offers(const Observation<Number>& seen) const;

    EpisodeShop* shared_;
    const EpisodeShop::Step* steps_;
    Candidates candidates_;
    Scales scales_;
    bool has_choice_, has_setups_, is_sum_;
    std::size_t operations_;
    std::vector<JobState> jobs_;
    std::vector<Offer> offers_;
    std::vector<Load> loads_;
    std::vector<Placed> placed_;
    Totals totals_;
    Time first_start_ = 0;  // of all offers
    Offer first_to_end_{};
};

}  // namespace jspga::general
