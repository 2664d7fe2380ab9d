#include "resource_dispatch.hpp"

#include <limits>
#include <queue>

#include "reservations.hpp"

namespace jspga::general {
namespace {

constexpr std::size_t most_weighed = 2000;  // of a queue, so that a huge shop's cost stays linear
constexpr double highest = std::numeric_limits<double>::infinity();
constexpr double for_crossing_a_pin = 1e18;
constexpr double patience = 0.2;  // the share of its duration that a load waits to be filled

class Dispatcher {
public:
    Dispatcher(const ResourceShop& shop, const Rule& rule, double waiting, int most_tried,
               int* sequence)
        : shop_(shop),
          rule_(rule),
          waiting_(waiting),
          most_tried_(most_tried),
          next_(sequence),
          choices_(sequence + shop.size()),
          table_(shop),
          reservations_(shop, choices_),
          queues_(shop.machines.size()),
          offers_(shop.machines.size(), -highest),
          lacking_(shop.size()),
          placed_(shop.size()) {}

    void run() {
        for (const Job& job : shop_.jobs)
            if (!(lacking_[job.first] = job.parts.size())) enqueue(job.first);
        // A machine's best index mostly falls as others go on, so it is found again only if it
        // leads.
        while (!leading_.empty()) {
            const auto [offer, machine] = leading_.top();
            leading_.pop();
            if (offer != offers_[machine]) continue;
            offers_[machine] = -highest;
            const auto [index, option] = best_of(machine);
            if (option == none) continue;
            const bool leads = leading_.empty() || index >= leading_.top().first;
            if (leads) shop_.capacity[machine] ? place_load(option) : place(option);
            raise(machine, leads ? highest : index);
        }
    }

private:
    struct Waiting {
        Time ready;
        double index, latest;
        int operation, option;
    };
    using Ranked = std::pair<double, int>;

    void enqueue(int v) {
        const Operation& operation = shop_.operations[v];
        const int first = operation.first_option, end = first + operation.options;
        const Time ready = table_.ready(v);
        Time least = never;
        for (int o = first; o < end; ++o) least = std::min(least, shop_.options[o].duration);
        for (int o = first; o < end; ++o) {
            const Option& option = shop_.options[o];
            const double own =
                rule_.urgency[v] - rule_.extra_work * (option.duration - least) - waiting_ * ready;
            queues_[option.machine].push_back({ready, own, rule_.latest[v], v, o});
            raise(option.machine, without_people(queues_[option.machine].back()));
        }
    }

    void raise(int machine, double offer) {
        if (offer > offers_[machine]) leading_.emplace(offers_[machine] = offer, machine);
    }

    double index(const Waiting& one, Time start, Time setup) const {
        return one.index - rule_.slack * std::max(one.latest - start, 0.0) -
               rule_.idling * (start - setup) - rule_.setup * setup;
    }

    double without_people(const Waiting& one) const {
        const Option& option = shop_.options[one.option];
        const Time setup = table_.setup(option);
        return index(one, larger(one.ready, table_.machine_free(option.machine) + setup), setup);
    }

    // Also clears the part of the queue that is weighed of those that have gone elsewhere.
    void rank(std::vector<Waiting>& queue, std::size_t most) {
        ranked_.clear();
        for (std::size_t i = 0; i < std::min(queue.size(), most_weighed);) {
            if (!placed_[queue[i].operation]) {
                ranked_.emplace_back(-without_people(queue[i]), i), ++i;
            } else {
                queue[i] = queue.back();
                queue.pop_back();
            }
        }
        most = std::min(most, ranked_.size());
        std::partial_sort(ranked_.begin(), ranked_.begin() + most, ranked_.end());
        ranked_.resize(most);
    }

    Ranked best_of(int machine) {
        rank(queues_[machine], most_tried_);
        Ranked best{-highest, none};
        for (const auto& [negated, at] : ranked_) {
            if (-negated <= best.first) break;
            const Waiting& one = queues_[machine][at];
            const Option& option = shop_.options[one.option];
            const int* team = book(one.option);
            const bool crosses = reservations_.are_crossed(option, team, booking_, table_);
            const Time pause = booking_.end - booking_.start - option.duration;
            const double found =
                index(one, booking_.start + pause, booking_.setup) - crosses * for_crossing_a_pin;
            if (found > best.first) best = {found, one.option};
        }
        return best;
    }

    // Returns its team.
    const int* book(int o) {
        const Option& option = shop_.options[o];
        int* team = choices_ + shop_.team_at(option.operation);
        if (shop_.capacity[option.machine]) return table_.book_load(&o, 1, booking_), team;
        if (shop_.terms[option.operation].pin == none) table_.pick(option, team, false);
        shop_.has_breaks ? table_.book<true>(option, team, booking_)
                         : table_.book<false>(option, team, booking_);
        return team;
    }

    void place(int o) {
        Taken taken[most_needs];
        table_.place(shop_.options[o], book(o), booking_, taken);
        pass_on(o);
    }

    // With the most urgent others that fit, and that are there soon.
    void place_load(int first) {
        const Option& option = shop_.options[first];
        std::vector<int> load{first};
        book(first);
        const Time pin = shop_.terms[option.operation].pin;
        const Time limit = booking_.start + (pin == none) * Time(patience * option.duration);
        rank(queues_[option.machine], most_weighed);
        for (const bool pinned : {true, false})
            for (const Ranked& entry : ranked_) {
                const Waiting& one = queues_[option.machine][entry.second];
                if (one.option == first ||
                    shop_.terms[one.operation].pin != (pinned ? pin : none) ||
                    (pinned && pin == none) || one.ready > limit ||
                    !table_.fits_load(load.data(), load.size(), shop_.options[one.option]))
                    continue;
                load.push_back(one.option);
                table_.book_load(load.data(), load.size(), booking_);
                if (!pinned && (booking_.start > limit ||
                                reservations_.are_crossed(option, nullptr, booking_, table_)))
                    load.pop_back();
            }
        table_.book_load(load.data(), load.size(), booking_);
        table_.place_load(load.data(), load.size(), booking_);
        for (const int o : load) choices_[shop_.options[o].operation] = o != first, pass_on(o);
    }

    void pass_on(int o) {
        const int v = shop_.options[o].operation;
        *next_++ = o;
        placed_[v] = true;
        if (shop_.terms[v].pin != none) {
            reservations_.release(shop_.options[o]);
            for (std::size_t machine = 0; machine < offers_.size(); ++machine)
                if (offers_[machine] < -for_crossing_a_pin / 2) raise(machine, highest);
        }
        shop_.for_each_after(v, [&](int w) {
            if (--lacking_[w] <= 0) enqueue(w);
        });
    }

    const ResourceShop& shop_;
    const Rule& rule_;
    const double waiting_;
    const int most_tried_;
    int *next_, *const choices_;
    Timetable table_;
    Reservations reservations_;
    Booking booking_;
    std::vector<std::vector<Waiting>> queues_;  // by machine
    std::vector<double> offers_;                // likewise: its best index when it was last seen
    std::priority_queue<Ranked> leading_;
    std::vector<Ranked> ranked_;
    std::vector<int> lacking_;
    std::vector<char> placed_;
};

}  // namespace

void dispatch(const ResourceShop& shop, const Rule& rule, double waiting, int most_tried,
              int* sequence) {
    std::copy(shop.first_choices.begin(), shop.first_choices.end(), sequence + shop.size());
    Dispatcher(shop, rule, waiting, most_tried, sequence).run();
}

}  // namespace jspga::general
