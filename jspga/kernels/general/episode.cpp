#include "episode.hpp"

#include <tuple>

namespace jspga::general {
namespace {

using WithSetups = Features<false, true, false>;
using Plain = Features<false, false, false>;

constexpr int cache_line = 64;
constexpr int no_change = -2;  // stands for the machine of a step, and no offer is on it

template <class T>
void prefetch_all(const std::vector<T>& items) {
    const char* bytes = reinterpret_cast<const char*>(items.data());
    const std::size_t size = smaller<std::size_t>(items.size() * sizeof(T), 32 * cache_line);
    for (std::size_t at = 0; at < size; at += cache_line) __builtin_prefetch(bytes + at);
}

}  // namespace

EpisodeShop::EpisodeShop(const Shop& own, Scales scales, std::vector<bool> has_due_date)
    : shop(own), scales(scales), has_due_date(std::move(has_due_date)), evaluator(own) {
    const auto is_quicker = [](const Option& a, const Option& b) {
        return a.duration < b.duration;
    };
    for (const Operation& operation : shop.operations) {
        const Option* first = &shop.options[operation.first_option];
        const Option* quickest = std::min_element(first, first + operation.options, is_quicker);
        steps.push_back({*quickest, operation.first_option, operation.options});
    }
}

Episode::Episode(EpisodeShop& shared, Candidates candidates)
    : shared_(&shared),
      steps_(shared.steps.data()),
      candidates_(candidates),
      scales_(shared.scales),
      has_choice_(shop().has_choice()),
      has_setups_(shop().has_setups),
      is_sum_(shop().objective.is_sum),
      operations_(shop().size()),
      jobs_(shop().jobs.size()),
      loads_(shop().machines.size()) {
    placed_.reserve(operations_), offers_.reserve(jobs_.size());
    for (std::size_t v = 0; v < operations_; ++v)
        for (int k = 0; k < steps_[v].options; ++k) {
            const Option& option = option_of(v, k);
            loads_[option.machine].work += option.duration, ++loads_[option.machine].operations;
        }
    for (std::size_t j = 0; j < jobs_.size(); ++j) {
        JobState& job = jobs_[j];
        const int first = shop().jobs[j].first;
        job.last = shop().jobs[j].last, job.has_due_date = shared.has_due_date.at(j);
        job.ready = shop().operations[first].earliest;
        int most_options = 0;
        for (int v = first; v <= job.last; ++v) {
            job.work += steps_[v].quickest.duration;
            most_options = larger(most_options, steps_[v].options);
        }
        job.shown = job.first_offer = offers_.size();
        offers_.resize(offers_.size() + most_options, unused);
        enter(job, first);
    }
    choose_candidates(no_change);
}

double Episode::sum_of_costs() const {
    return shop().objective.value(totals_).first / scales_.value;
}

inline const Option& Episode::option_of(int v, int k) const {
    return has_choice_ ? shop().options[steps_[v].first_option + k] : steps_[v].quickest;
}

// Makes an operation the next of its job, and puts it into the queues of its machines.
inline void Episode::enter(JobState& job, int v) {
    job.next = v, job.offers = v == none ? 0 : steps_[v].options;
    job.following = v == none || v == job.last ? none : steps_[v + 1].quickest.machine;
    for (int k = 0; k < job.offers; ++k) {
        Offer& offer = offers_[job.first_offer + k];
        offer.option = option_of(v, k);
        offer.ready = job.ready, book(offer);
        Load& load = loads_[offer.option.machine];
        load.queue_work += offer.option.duration, ++load.queue_length;
    }
}

inline void Episode::book(Offer& offer) {
    const MachineState& machine = loads_[offer.option.machine].state;
    Timetable& evaluator = shared_->evaluator;
    const Booking booking = has_setups_
                                ? evaluator.after<WithSetups>(machine, offer.option, offer.ready)
                                : evaluator.after<Plain>(machine, offer.option, offer.ready);
    offer.start = booking.start, offer.setup = booking.setup;
}

// The active candidates are the conflict set of jspga/model/giffler_thompson.py, with its ties.
inline bool Episode::admits(const Offer& offer) const {
    if (candidates_ != Candidates::active)
        return (candidates_ == Candidates::any) | (offer.start == first_start_);
    const Time end = first_to_end_.end();
    // If the first to end takes no time, nothing starts before that end. Its ties count instead.
    const bool ends_as_it_does = offer.end() == end && !first_to_end_.option.duration;
    return (offer.option.machine == first_to_end_.option.machine) &
           ((offer.start < end) | ends_as_it_does);
}

void Episode::choose_candidates(int changed_machine) {
    Time first_start = never;
    for (Offer& offer : offers_) {
        if (offer.option.machine == changed_machine) book(offer);
        first_start = smaller(first_start, offer.start);
    }
    first_start_ = first_start;
    if (candidates_ == Candidates::active) {
        const auto finish = [](const Offer& offer) {
            return std::tuple(offer.end(), !offer.option.duration, offer.option.machine);
        };
        first_to_end_ = *std::min_element(offers_.begin(), offers_.end(),
                                          [&](auto& a, auto& b) { return finish(a) < finish(b); });
    }
    if (!has_choice_) return;
    const auto rank = [&](int k) { return std::pair(!admits(offers_[k]), offers_[k].end()); };
    for (JobState& job : jobs_) {
        job.shown = job.first_offer;
        for (int k = job.first_offer + 1; k < job.first_offer + job.offers; ++k)
            if (rank(k) < rank(job.shown)) job.shown = k;
    }
}

int Episode::candidate(std::int64_t j, std::int64_t machine) const {
    if (j < 0 || j >= std::int64_t(jobs_.size())) return none;
    const JobState& job = jobs_[j];
    for (int k = job.first_offer; k < job.first_offer + job.offers; ++k) {
        const bool is_meant =
            machine == none ? k == job.shown : machine == offers_[k].option.machine;
        if (is_meant && admits(offers_[k])) return k;
    }
    return none;
}

void Episode::prefetch(int j) const {
    prefetch_all(jobs_), prefetch_all(offers_), prefetch_all(loads_);
    __builtin_prefetch(placed_.data() + placed_.size());
    const int v = jobs_[j].next, last = jobs_[j].last;
    __builtin_prefetch(steps_ + v), __builtin_prefetch(steps_ + smaller(v + 2, last));
}

template <class Number>
void Episode::step(int j, int chosen, const Observation<Number>& seen) {
    const Offer taken = offers_[chosen];
    const int v = taken.option.operation, machine = taken.option.machine;
    JobState& job = jobs_[j];
    placed_.push_back({taken.start, v, machine});
    loads_[machine].state = {taken.end(), taken.option.kind};
    loads_[machine].busy += taken.setup + taken.option.duration;
    totals_.makespan = larger(totals_.makespan, taken.end());
    if (is_sum_) {
        if (job.has_begun) totals_.job_costs -= shop().objective.job_cost(j, job.ready);
        shop().objective.add_completion(totals_, j, taken.end());
    }
    job.has_begun = true, job.ready = taken.end(), job.work -= steps_[v].quickest.duration;

    for (int k = job.first_offer; k < job.first_offer + job.offers; ++k) {
        const Option gone = std::exchange(offers_[k], unused).option;
        Load& load = loads_[gone.machine];
        load.work -= gone.duration, load.queue_work -= gone.duration;
        --load.operations, --load.queue_length;
        show_machine(gone.machine, seen);
        if (!seen.options) continue;
        const std::size_t at = std::size_t(j) * seen.width + gone.machine;
        seen.machine_mask[at] = false, seen.options[at] = {};
    }
    enter(job, v == job.last ? none : v + 1);
    for (int k = job.first_offer; k < job.first_offer + job.offers; ++k)
        show_machine(offers_[k].option.machine, seen);
    choose_candidates(machine);
    show_job(j, seen);
    scales_.time == 1 ? show_offers<Number, true>(seen) : show_offers<Number, false>(seen);
}

template <class Number>
void Episode::show(const Observation<Number>& seen) const {
    for (std::size_t m = 0; m < loads_.size(); ++m) show_machine(m, seen);
    for (std::size_t j = 0; j < jobs_.size(); ++j) {
        const Objective::Job& terms = shop().objective.jobs[j];
        JobFeatures<Number>& row = seen.jobs[j];
        row.release = terms.release / scales_.time, row.weight = terms.flow_weight / scales_.weight;
        row.has_due_date = jobs_[j].has_due_date, row.due = terms.due / scales_.time;
        show_job(j, seen);
    }
    show_offers<Number, false>(seen);
}

template <class Number>
inline void Episode::show_machine(int m, const Observation<Number>& seen) const {
    const double scale = scales_.time;
    const Load& load = loads_[m];
    MachineFeatures<Number>& row = seen.machines[m];
    row.free = load.state.free / scale, row.idle_time = (load.state.free - load.busy) / scale;
    row.work_remaining = load.work / scale, row.operations_remaining = load.operations;
    row.queue_length = load.queue_length, row.queue_work = load.queue_work / scale;
}

// Writes the features that change only when the job itself moves on.
template <class Number>
inline void Episode::show_job(int j, const Observation<Number>& seen) const {
    const JobState& job = jobs_[j];
    JobFeatures<Number>& row = seen.jobs[j];
    seen.operation[j] = job.next;
    if (job.next == none) {
        row = {}, seen.machine[j] = none, seen.mask[j] = false;
        return;
    }
    row.ready = job.ready / scales_.time, row.work_remaining = job.work / scales_.time;
    row.operations_remaining = job.last - job.next + 1;
    const Time next_duration = job.next == job.last ? 0 : steps_[job.next + 1].quickest.duration;
    row.next_duration = next_duration / scales_.time;
}

// Writes the features that depend on the machines, whose own features must be up to date. A shop
// whose unit is a tick is spared the divisions.
template <class Number, bool is_in_ticks>
void Episode::show_offers(const Observation<Number>& given) const {
    const Observation<Number> seen = given;  // whose pointers no write can then change
    const auto in_units = [scale = scales_.time](auto ticks) -> Number {
        return is_in_ticks ? ticks : ticks / scale;
    };
    static constexpr MachineFeatures<Number> no_machine{};
    const Time first_start = first_start_;
    const JobState* jobs = jobs_.data();
    const Offer* offers = offers_.data();
    for (std::size_t j = 0, count = jobs_.size(); j < count; ++j) {
        const JobState& job = jobs[j];
        if (job.next == none) continue;
        const Offer& offer = offers[job.shown];
        const auto& machine = seen.machines[offer.option.machine];
        const auto& next = job.following == none ? no_machine : seen.machines[job.following];
        JobFeatures<Number>& row = seen.jobs[j];
        row.duration = in_units(offer.option.duration), row.setup = in_units(offer.setup);
        row.earliest_start = in_units(offer.start), row.delay = in_units(offer.start - first_start);
        row.machine_free = machine.free, row.machine_work_remaining = machine.work_remaining;
        row.machine_queue_work = machine.queue_work;
        row.next_machine_free = next.free, row.next_machine_work_remaining = next.work_remaining;
        row.next_machine_queue_work = next.queue_work;
        if (job.has_due_date)
            row.slack = in_units(shop().objective.jobs[j].due - (offer.start + job.work));
        seen.machine[j] = offer.option.machine, seen.mask[j] = admits(offer);
        for (int k = job.first_offer; seen.options && k < job.first_offer + job.offers; ++k) {
            const Offer& own = offers[k];
            const std::size_t at = j * seen.width + own.option.machine;
            seen.machine_mask[at] = admits(own);
            seen.options[at] = {1, in_units(own.option.duration), in_units(own.setup),
                                in_units(own.start)};
        }
    }
}

template void Episode::step(int, int, const Observation<float>&);
template void Episode::step(int, int, const Observation<double>&);
template void Episode::show(const Observation<float>&) const;
template void Episode::show(const Observation<double>&) const;

}  // namespace jspga::general
