#include "dispatch.hpp"

#include <limits>
#include <queue>

namespace jspga::general {
namespace {

constexpr std::size_t most_weighed = 2000;  // of a queue, so that a huge shop's cost stays linear

class Dispatcher {
public:
    Dispatcher(const Shop& shop, const Rule& rule)
        : shop_(shop),
          rule_(rule),
          queues_(shop.machines.size()),
          states_(shop.machines.size()),
          free_(shop.machines.size()),
          woken_(shop.machines.size(), never),
          ready_(shop.size()),
          lacking_(shop.size()),
          placed_(shop.size()) {}

    Value run(int* sequence) {
        for (const Job& job : shop_.jobs) {
            ready_[job.first] = job.release;
            lacking_[job.first] = job.parts.size();
            if (job.parts.empty()) enqueue(job.first);
        }
        while (!alarms_.empty()) {
            const auto [moment, machine] = alarms_.top();
            alarms_.pop();
            if (moment != woken_[machine]) continue;
            woken_[machine] = never;
            const Time now = first_chance(machine);
            if (now <= moment) place(*sequence++ = best_option(most_urgent(machine, now)));
            if (now != never) wake(machine, now);
        }
        return shop_.value(makespan_, tardiness_);
    }

private:
    struct Waiting {
        Time ready;
        double index, latest;
        int operation, kind;
    };

    void enqueue(int v) {
        const Operation& operation = shop_.operations[v];
        const Option *first = &shop_.options[operation.first_option],
                     *end = first + operation.options;
        Time least = never;
        for (const Option* option = first; option != end; ++option)
            least = std::min(least, option->duration);
        for (const Option* option = first; option != end; ++option) {
            const double index = rule_.urgency[v] - rule_.extra_work * (option->duration - least);
            queues_[option->machine].push_back(
                {ready_[v], index, rule_.latest[v], v, option->kind});
            wake(option->machine, ready_[v]);
        }
    }

    void wake(int machine, Time moment) {
        moment = std::max(moment, free_[machine]);
        if (moment < woken_[machine]) alarms_.emplace(woken_[machine] = moment, machine);
    }

    // Also clears the part of the queue that is weighed of those that have gone elsewhere.
    Time first_chance(int machine) {
        std::vector<Waiting>& queue = queues_[machine];
        Time first = never;
        for (std::size_t i = 0; i < std::min(queue.size(), most_weighed);) {
            if (!placed_[queue[i].operation]) {
                first = std::min(first, queue[i++].ready);
            } else {
                queue[i] = queue.back();
                queue.pop_back();
            }
        }
        if (first == never) return never;
        const Calendar& calendar = shop_.machines[machine].calendar;
        int window = states_[machine].window;
        return calendar.start_at(calendar.worked_by(std::max(first, free_[machine]), window),
                                 window);
    }

    int most_urgent(int machine, Time now) const {
        const std::vector<Waiting>& queue = queues_[machine];
        const Setups& setups = shop_.machines[machine].setups;
        double highest = -std::numeric_limits<double>::infinity();
        int chosen = queue[0].operation;
        for (std::size_t i = 0; i < std::min(queue.size(), most_weighed); ++i) {
            const Waiting& one = queue[i];
            const Time setup = setups.between(states_[machine].kind, one.kind);
            const double index = one.index - rule_.slack * std::max(one.latest - now, 0.0) -
                                 rule_.idling * std::max<Time>(one.ready - now - setup, 0) -
                                 rule_.setup * setup;
            if (index > highest) highest = index, chosen = one.operation;
        }
        return chosen;
    }

    // Where it ends first, with the machine's time that it uses up counted again.
    int best_option(int v) const {
        const Operation& operation = shop_.operations[v];
        std::pair<double, int> best{std::numeric_limits<double>::infinity(), none};
        for (int o = operation.first_option; o < operation.first_option + operation.options; ++o) {
            const Option& option = shop_.options[o];
            const State& state = states_[option.machine];
            const Run run = run_next(shop_, option, state, ready_[v]);
            const double used =
                rule_.extra_work * option.duration + rule_.setup * (run.by_machine - state.worked);
            best = std::min(best, {rule_.idling * run.end + used, o});
        }
        return best.second;
    }

    void place(int o) {
        const Option& option = shop_.options[o];
        const int v = option.operation;
        const Run run = run_next(shop_, option, states_[option.machine], ready_[v]);
        states_[option.machine] = run.state;
        free_[option.machine] = run.end;
        placed_[v] = true;
        const Time done = run.end + shop_.operations[v].wait;
        makespan_ = std::max(makespan_, done);
        if (shop_.operations[v].last)
            tardiness_ += shop_.jobs[shop_.operations[v].job].tardiness(done);
        shop_.for_each_after(v, [&](int w) {
            ready_[w] = std::max(ready_[w], done);
            if (--lacking_[w] <= 0) enqueue(w);
        });
    }

    using Alarm = std::pair<Time, int>;
    const Shop& shop_;
    const Rule& rule_;
    std::priority_queue<Alarm, std::vector<Alarm>, std::greater<>> alarms_;
    std::vector<std::vector<Waiting>> queues_;
    std::vector<State> states_;
    std::vector<Time> free_, woken_, ready_;
    std::vector<int> lacking_;
    std::vector<char> placed_;
    Time makespan_ = 0;
    double tardiness_ = 0;
};

}  // namespace

Value dispatch(const Shop& shop, const Rule& rule, int* sequence) {
    return Dispatcher(shop, rule).run(sequence);
}

}  // namespace jspga::general
