// A move is judged by the paths through the operations that it touches, whether they are critical
// or not. So every part of the schedule gains slack at once, where a tabu search mends one critical
// path after another. The longest of those paths counts most, but by it alone a move could use up
// the slack of all the others for nothing. So the squares of all their excesses count too,
// unless the jobs have lanes.
#include "sweep.hpp"

#include <array>
#include <cmath>
#include <tuple>

#include "constants.hpp"
#include "exponential.hpp"
#include "row.hpp"

namespace jspga::general {
namespace {

using namespace sweeping;

const Judging& judging_for(const Shop& shop, bool by_job) {
    if (shop.objective.is_sum) return by_job ? with_lanes : for_tardiness;
    return shop.has_choice() || shop.has_setups ? for_the_makespan : for_the_classic_makespan;
}

template <bool setups, bool choice, bool by_job>
class Sweeps {
    using Schedule = Frontier<setups, choice, by_job>;
    using Node = typename Schedule::Node;

public:
    Sweeps(const Shop& shop, const int* options, Random& random)
        : shop_(shop),
          objective_(shop.objective),
          schedule_(shop, options),
          random_(random),
          judging_(judging_for(shop, by_job)),
          prices_(shop.machines.size(), judging_.work),
          for_the_worst_(shop.has_choice() ? for_the_worst_with_choice : for_the_worst) {
        double work = 0, log_weights = 0, weighted = 0;
        for (int v = 0; v < shop.size(); ++v) work += schedule_[v].duration;
        for (const Job& job : shop.jobs)
            begin_ = smaller(begin_, shop.operations[job.first].earliest);
        mean_duration_ = std::max(work / shop.size(), 1.0);
        for_squares_ = judging_.squares / mean_duration_;
        for (const auto& job : objective_.jobs)
            if (job.weight > 0) log_weights += std::log(job.weight), ++weighted;
        for (const auto& job : objective_.jobs) {
            const double above = job.weight > 0 ? std::log(job.weight) - log_weights / weighted : 0;
            const double power = judging_.weight_power;
            pulls_.push_back(judging_.pull *
                             std::exp(power * std::clamp(above, -most_above, most_above)));
        }
        for (std::size_t v = 0; v < objective_.limits.size(); ++v)
            if (objective_.limits[v].done != never) margins_.emplace_back(v, 0);
        if (by_job) give_lanes();
        measure();
    }

    // The temperature is in mean durations.
    [[gnu::flatten]] void back_and_forth(double temperature) {
        temperature_ = temperature * mean_duration_;
        for (std::size_t j = 0; j < shop_.jobs.size(); ++j) schedule_.set_target(j, target(j));
        aim_at_the_limits();
        if (choice && !objective_.is_sum && rounds_ % 4 == 0) update_prices(rounds_ == 0);
        ++rounds_;
        schedule_.template sweep<backward>([&](int v) { take_turn<backward>(v); });
        schedule_.template sweep<forward>([&](int v) { take_turn<forward>(v); });
        measure();
    }

    Value value() const { return objective_.value(totals_); }
    void write(int* options) const { schedule_.write(options); }

private:
    void measure() {
        totals_ = {};
        for (std::size_t j = 0; j < shop_.jobs.size(); ++j)
            objective_.add_completion(totals_, j, schedule_.done(shop_.jobs[j].last));
        for (const auto& [v, margin] : margins_)
            totals_.violation += objective_.violation(v, 0, schedule_.done(v));
    }

    void aim_at_the_limits() {
        for (auto& [v, margin] : margins_) {
            const Time limit = objective_.limits[v].done, done = schedule_.done(v);
            margin = done > limit ? margin + margin_step * judging_.pull * temperature_
                                  : margin * margin_kept;
            margin = smaller<double>(margin, never / 16);
            schedule_.set_limit(v, limit - Time(margin));
        }
    }

    // Jobs of like weight share a lane if there are too few. Which do so differs between searches.
    void give_lanes() {
        std::vector<std::tuple<double, std::uint32_t, int>> jobs;
        double all = 0;
        for (std::size_t j = 0; j < shop_.jobs.size(); ++j)
            if (const double weight = objective_.jobs[j].weight; weight > 0)
                jobs.emplace_back(weight, random_.bits(), j), all += weight;
        std::sort(jobs.begin(), jobs.end());
        std::array<double, Lanes::count> sums{}, counts{};
        for (std::size_t i = 0; i < jobs.size(); ++i) {
            const auto [weight, tie, job] = jobs[i];
            const int lane = i * Lanes::count / jobs.size();
            schedule_.set_lane(job, lane);
            weights_.set(lane, (sums[lane] += weight) / ++counts[lane] * jobs.size() / all);
        }
    }

    void update_prices(bool is_first) {
        std::vector<double> loads(prices_.size(), 1);
        for (int v = 0; v < shop_.size(); ++v) loads[schedule_[v].machine] += schedule_[v].duration;
        const double most = *std::max_element(loads.begin(), loads.end());
        const double busy = smaller(most / larger<Time>(totals_.makespan - begin_, 1), 1.0);
        const double highest = judging_.work * std::pow(busy, load_power);
        const double share = is_first ? 1 : share_of_the_newest;
        for (std::size_t m = 0; m < loads.size(); ++m)
            prices_[m] +=
                share * (highest * std::exp((loads[m] / most - 1) / price_step) - prices_[m]);
    }

    Time target(int j) {
        const Time pull = pulls_[j] * temperature_;
        if (!objective_.is_sum) return totals_.makespan - pull;
        const Objective::Job& job = objective_.jobs[j];
        const Time done = schedule_.done(shop_.jobs[j].last), far_off = 2 * totals_.makespan;
        const Time due = job.weight > 0 ? smaller<double>(job.due, far_off) : far_off;
        return larger(due, done - pull);
    }

    template <int way>
    using Row = general::Row<Schedule, way>;
    template <int way>
    Row<way> row(int machine) {
        return {schedule_, machine};
    }

    bool accepts(const Excess& kept, const Excess& moved, double for_work) {
        const Time longer = moved.worst - kept.worst;
        const double for_paths =
            by_job ? rise(kept.by_lane, moved.by_lane, weights_) + for_the_worst_ * longer : longer;
        return for_paths + for_squares_ * (moved.squares - kept.squares) + for_work <
               temperature_ * exponential(random_);
    }
    template <int way>
    bool accepts(const Row<way>& kept, const Row<way>& moved) {
        return accepts(kept.excess, moved.excess,
                       setups ? judging_.setups * (moved.work - kept.work) : 0);
    }

    template <int way>
    void take_turn(int v) {
        if (choice && shop_.operations[v].options > 1 && change_machine<way>(v)) return;
        if (setups && random_.chance(share_of_long_moves))
            while (let_a_later_one_pass<way>(v)) {
            }
        while (let_the_next_pass<way>(v)) {
        }
        schedule_.template place<way>(v);
    }

    template <int way>
    bool let_the_next_pass(int v) {
        Node& node = schedule_[v];
        const int w = node.side[!way].before;
        Node& other = schedule_[w];
        if (!schedule_.template is_ready<way>(other)) return false;
        schedule_.template arrive<way>(other);
        const Time start = larger(node.side[way].in, schedule_.last(node.machine).side[way].end);
        if (by_job && other.side[way].in > start + node.duration)
            return false;  // it is not held up
        const Node& next = schedule_[other.side[!way].before];
        if (!accepts(row<way>(node.machine).add(node).add(other).until(next),
                     row<way>(node.machine).add(other).add(node).until(next)))
            return false;
        node.side[!way].before = other.side[!way].before;
        schedule_.template place<way>(w);
        return true;
    }

    // The later operation is mostly one that needs no set-up. Those that it passes are timed from
    // their old arrivals.
    template <int way>
    bool let_a_later_one_pass(int v) {
        const auto after = [&](int u) -> int& { return schedule_[u].side[!way].before; };
        const int machine = schedule_[v].machine, kind = schedule_.last(machine).kind;
        int u = v, w = after(v);
        for (int passed = 1;; ++passed, u = w, w = after(w)) {
            if (!schedule_.is_operation(w) || passed == most_passed) return false;
            if (passed > 1 && schedule_.template is_ready<way>(schedule_[w]) &&
                (schedule_[w].kind == kind || random_.chance(chance_for_another_family)))
                break;
        }
        Node &other = schedule_[w], &next = schedule_[after(w)];
        schedule_.template arrive<way>(other);
        Row<way> kept = row<way>(machine), moved = row<way>(machine).add(other);
        for (int x = v; x != w; x = after(x)) kept.add(schedule_[x]), moved.add(schedule_[x]);
        if (!accepts(kept.add(other).until(next), moved.until(next))) return false;
        after(u) = after(w);
        schedule_.template place<way>(w);
        return true;
    }

    // An operation goes first on another machine, ahead of the one that was first or in exchange.
    template <int way>
    bool change_machine(int v) {
        const Node& node = schedule_[v];
        const Operation& operation = shop_.operations[v];
        int option = operation.first_option + random_.below(operation.options - 1);
        option += option >= node.option;
        const Node moved = schedule_.with_option(node, option);
        const int from = node.machine, to = moved.machine, w = schedule_.first(to);
        Node &other = schedule_[w], &next = schedule_[node.side[!way].before];
        const Row<way> here = row<way>(from).add(node).until(next);
        const auto pays = [&](const Row<way>& there, const Row<way>& new_here,
                              const Row<way>& new_there) {
            const double for_work = prices_[from] * (new_here.work - here.work) +
                                    prices_[to] * (new_there.work - there.work);
            return accepts(together(here.excess, there.excess),
                           together(new_here.excess, new_there.excess), for_work);
        };
        if (pays(row<way>(to).until(other), row<way>(from).until(next),
                 row<way>(to).add(moved).until(other))) {
            schedule_.template replace<way>(v, moved), schedule_.template place<way>(v);
            return true;
        }
        const int its = schedule_.template is_ready<way>(other) ? shop_.option_on(w, from) : none;
        if (its == none) return false;
        schedule_.template arrive<way>(other);
        const Node exchanged = schedule_.with_option(other, its);
        const Node& beyond = schedule_[other.side[!way].before];
        if (!pays(row<way>(to).add(other).until(beyond), row<way>(from).add(exchanged).until(next),
                  row<way>(to).add(moved).until(beyond)))
            return false;
        schedule_.template replace<way>(v, moved), schedule_.template replace<way>(w, exchanged);
        schedule_.template place<way>(v), schedule_.template place<way>(w);
        return true;
    }

    const Shop& shop_;
    const Objective& objective_;
    Schedule schedule_;
    Random& random_;
    const Judging judging_;
    std::vector<double> pulls_;                    // by job
    std::vector<double> prices_;                   // by machine
    std::vector<std::pair<int, double>> margins_;  // each with its operation
    Lanes weights_{0};
    const double for_the_worst_;
    double mean_duration_, for_squares_, temperature_ = 0;
    Totals totals_;
    Time begin_ = never;  // the first release
    unsigned rounds_ = 0;
};

template <bool setups, bool choice, bool by_job>
Outcome run(const Shop& shop, Search& search) {
    Sweeps<setups, choice, by_job> sweeps(shop, search.best, search.random);
    Value value = sweeps.value();
    search.report(value);
    std::int64_t done = 0;
    for (;
         done < search.iterations && value.first > search.bound.first && !search.deadline.passed();
         done += 2 * shop.size()) {
        sweeps.back_and_forth(search.temperature(done));
        if (sweeps.value() < value) {
            value = sweeps.value();
            sweeps.write(search.best);
            search.report(value);
        }
    }
    return {value, done};
}

template <bool by_job>
auto fitting(const Shop& shop) {
    return shop.has_setups     ? run<true, true, by_job>
           : shop.has_choice() ? run<false, true, by_job>
                               : run<false, false, by_job>;
}

}  // namespace

Outcome sweep(const Shop& shop, Search& search, bool by_job) {
    return (by_job ? fitting<true>(shop) : fitting<false>(shop))(shop, search);
}

}  // namespace jspga::general
