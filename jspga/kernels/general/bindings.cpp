// The Python face of the kernels for any shop. ../_general.pyi is the typed stub, and shop.hpp says
// what a sequence is. The class Incumbent comes from the module _tabu.
#include <nanobind/stl/pair.h>
#include <nanobind/stl/tuple.h>
#include <nanobind/stl/vector.h>

#include "annealing.hpp"
#include "decoding.hpp"
#include "dispatch.hpp"
#include "episodes_binding.hpp"
#include "giving_up.hpp"
#include "means.hpp"
#include "operator_search.hpp"
#include "recombination.hpp"
#include "shop_binding.hpp"
#include "slice_sweep.hpp"
#include "sweep.hpp"
#include "tabu_search.hpp"
#include "textbook_annealing.hpp"

namespace nb = nanobind;
using namespace jspga;
using namespace jspga::general;
using namespace nb::literals;

namespace {

template <class T>
T* by_operation(const Shop& shop, const Array<T>& array) {
    require(int(array.size()) == shop.size());
    return array.data();
}

template <class T>
T* as_sequence(const Shop& shop, const Array<T>& array) {
    require(int(array.size()) == shop.sequence_length());
    return array.data();
}

Value starts(const Shop& shop, Array<const int> sequence, Array<Time> out) {
    const Plan plan(shop, as_sequence(shop, sequence));
    Time* start = by_operation(shop, out);
    for (int v = 0; v < shop.size(); ++v) start[v] = plan.start(v);
    return plan.value();
}

std::vector<Time> completions(const Shop& shop, Array<const int> sequence) {
    const Plan plan(shop, as_sequence(shop, sequence));
    std::vector<Time> found(shop.jobs.size());
    for (std::size_t job = 0; job < found.size(); ++job) found[job] = plan.completion(job);
    return found;
}

auto staff(const Shop& shop, Array<const int> sequence) {
    const Staff found = Plan(shop, as_sequence(shop, sequence)).staff();
    return std::pair(found.members, found.handovers);
}

// `options` has a row for each row, or one for all. Each entry is one of its operation's, or none.
void decode(const Shop& shop, Array<const int, 2> rows, bool by_machine,
            Array<const int, 2> options, Array<double> values, Array<Time> last_starts,
            Array<int> last_options) {
    const std::size_t count = shop.size(), own = options.shape(0) == 1 ? 0 : count;
    require(rows.shape(1) == count && options.shape(1) == count && values.size() == rows.shape(0));
    require(!shop.has_joint_timing && (!own || options.shape(0) == rows.shape(0)));
    Time* starts = by_operation(shop, last_starts);
    int* chosen = by_operation(shop, last_options);
    nb::gil_scoped_release unlocked;
    Timetable timetable(shop);
    std::vector<int> order(count);
    for (std::size_t row = 0; row < rows.shape(0); ++row) {
        std::copy_n(options.data() + row * own, count, chosen);
        const int* given = rows.data() + row * count;
        const bool whole = by_machine ? from_orders(shop, given, chosen, order.data())
                                      : from_jobs(shop, given, order.data());
        values(row) = whole ? time_in_order(shop, order.data(), chosen, timetable).first : none;
    }
    for (const Timed& timed : timetable.timed) *starts++ = timed.start;
}

void start_annealing(TextbookAnnealing* self, const Shop& shop, Array<const int> jobs,
                     std::uint64_t seed) {
    std::vector<int> order(shop.size());
    require(!shop.has_joint_timing && from_jobs(shop, by_operation(shop, jobs), order.data()));
    new (self) TextbookAnnealing(shop, std::move(order), seed);
}

// Lets the dispatching rules in Python ask for an option's start and end after another one.
struct Follower {
    const Shop& shop;
    Timetable timetable{shop};

    std::pair<Time, Time> follow(int option, int previous, Time free, Time ready) {
        const MachineState machine{free, previous == none ? 0 : shop.options.at(previous).kind};
        const Booking booking =
            timetable.after<Features<true, true, false>>(machine, shop.options.at(option), ready);
        return {booking.start, booking.end};
    }
};

Value dispatch_into(const Shop& shop, Array<const double> urgency, Array<const double> latest,
                    double slack, double idling, double setup, double extra_work, Array<int> out,
                    double waiting, int most_tried, bool fills_gaps) {
    const Rule rule{by_operation(shop, urgency),
                    by_operation(shop, latest),
                    slack,
                    idling,
                    setup,
                    extra_work,
                    waiting,
                    most_tried,
                    fills_gaps};
    int* sequence = as_sequence(shop, out);
    nb::gil_scoped_release unlocked;
    return dispatch(shop, rule, sequence);
}

using Found = std::pair<Value, std::int64_t>;

// Runs a local search on `best`, by the fields of a `Run` in ../any_shop.py. It looks at the clock
// after about so many operations have been timed.
template <class Improve>
Found improve(const Shop& shop, Array<int> best, nb::handle run, int work_between_looks,
              Improve improve) {
    const auto [hot, cold] = nb::cast<std::pair<double, double>>(run.attr("cooling"));
    Incumbent& incumbent = nb::cast<Incumbent&>(run.attr("incumbent"));
    Deadline deadline(nb::cast<double>(run.attr("seconds")), incumbent,
                      1 + work_between_looks / shop.size());
    Random random(nb::cast<std::uint64_t>(run.attr("seed")));
    Incumbent unheard;
    Search search{as_sequence(shop, best),
                  nb::cast<std::int64_t>(run.attr("iterations")),
                  hot,
                  cold,
                  nb::cast<Value>(run.attr("bound")),
                  random,
                  deadline,
                  nb::cast<bool>(run.attr("reports")) ? incumbent : unheard};
    if (const nb::object last = run.attr("last"); !last.is_none())
        search.last = as_sequence(shop, nb::cast<Array<int>>(last, false));
    nb::gil_scoped_release unlocked;
    const Outcome outcome = improve(search);
    return {outcome.value, outcome.iterations};
}

// The searches that keep heads and tails of their own get a sequence that a Plan has checked and
// sorted. Their result is valued by a Plan too.
template <class Improve>
auto between_plans(const Shop& shop, Improve improve) {
    return [&shop, improve](Search& search) {
        Plan(shop, search.best).write(search.best);
        const std::int64_t iterations = improve(search).iterations;
        return Outcome{Plan(shop, search.best).value(), iterations};
    };
}

Found anneal_from(const Shop& shop, Array<int> best, nb::handle run, bool settles_ties) {
    return improve(shop, best, run, 30'000,
                   [&](Search& search) { return anneal(shop, search, settles_ties); });
}

// The old options go by operation, and the old choices follow them as in a sequence.
Found approach_from(const Shop& shop, Array<int> best, nb::handle run, Array<const Time> old_starts,
                    Array<const int> old_options, double price) {
    const int* old = as_sequence(shop, old_options);
    OldPlan old_plan{{}, old + shop.size(), 1};
    for (int v = 0; v < shop.size(); ++v) {
        require(old[v] == none || shop.options.at(old[v]).operation == v);
        old_plan.slots.push_back({by_operation(shop, old_starts)[v], old[v]});
    }
    return improve(shop, best, run, 30'000,
                   [&](Search& search) { return approach(shop, search, old_plan, price); });
}

Found sweep_from(const Shop& shop, Array<int> best, nb::handle run, bool by_job) {
    require(!shop.has_joint_timing && !shop.has_breaks);
    const auto search = [&](Search& search) { return sweep(shop, search, by_job); };
    return improve(shop, best, run, 1000, between_plans(shop, search));
}

Found slice_sweep_from(const Shop& shop, Array<int> best, nb::handle run) {
    require(!shop.has_rules);
    return improve(shop, best, run, 1000,
                   [&](Search& search) { return slice_sweep(shop, search); });
}

// Returns about what the objective rises by when a job is complete a mean duration later.
double cost_of_a_delay(const Shop& shop, Array<const int> sequence) {
    const Means means(Plan(shop, as_sequence(shop, sequence)));
    return means.weight * means.duration;
}

Found recombine_from(const Shop& shop, Array<int> best, nb::handle run, Array<const int> guide) {
    require(!shop.has_joint_timing && !shop.has_breaks);
    const Plan checked(shop, as_sequence(shop, guide));
    const auto search = [&](Search& search) { return recombine(shop, search, guide.data()); };
    return improve(shop, best, run, 0, between_plans(shop, search));
}

Found give_up_from(const Shop& shop, Array<int> best, nb::handle run) {
    require(!shop.has_joint_timing && !shop.has_breaks && !shop.objective.has_limits());
    for (const Job& job : shop.jobs) require(job.parts.empty());
    const auto search = [&](Search& search) { return give_up_jobs(shop, search); };
    return improve(shop, best, run, 1000, between_plans(shop, search));
}

Found tabu_search_from(const Shop& shop, Array<int> best, nb::handle run) {
    require(!shop.has_joint_timing);
    const auto search = [&](Search& search) { return tabu_search(shop, search); };
    return improve(shop, best, run, 10'000, between_plans(shop, search));
}

Found with_operators(const Shop& shop, Array<int> best, nb::handle run) {
    require(shop.members <= most_operators && !shop.has_choice());
    const auto search = [&](Search& search) { return search_with_operators(shop, search); };
    return improve(shop, best, run, 15 * shop.size(), between_plans(shop, search));
}

}  // namespace

NB_MODULE(_general, module) {
    module.attr("SOURCE_DIGEST") = JSPGA_SOURCE_DIGEST;
    module.attr("MOST_OPERATORS") = most_operators;
    nb::class_<Shop>(module, "Shop")
        .def("__init__", [](Shop* self, nb::handle arrays) { new (self) Shop(shop_from(arrays)); })
        .def("starts", starts, "sequence"_a, "out"_a.noconvert())
        .def("completions", completions, "sequence"_a)
        .def("staff", staff, "sequence"_a)
        .def_ro("has_ties", &Shop::has_ties)
        .def_prop_ro("sequence_length", &Shop::sequence_length)
        .def("decode", decode, "rows"_a, "by_machine"_a, "options"_a, "values"_a.noconvert(),
             "last_starts"_a.noconvert(), "last_options"_a.noconvert())
        .def("dispatch", dispatch_into, "urgency"_a, "latest"_a, "slack"_a, "idling"_a, "setup"_a,
             "extra_work"_a, "out"_a.noconvert(), "waiting"_a = 0.0, "most_tried"_a = 12,
             "fills_gaps"_a = false)
        .def("anneal", anneal_from, "best"_a.noconvert(), "run"_a, "settles_ties"_a)
        .def("approach", approach_from, "best"_a.noconvert(), "run"_a, "old_starts"_a,
             "old_options"_a, "price"_a)
        .def("sweep", sweep_from, "best"_a.noconvert(), "run"_a, "by_job"_a)
        .def("slice_sweep", slice_sweep_from, "best"_a.noconvert(), "run"_a)
        .def("cost_of_a_delay", cost_of_a_delay, "sequence"_a)
        .def("recombine", recombine_from, "best"_a.noconvert(), "run"_a, "guide"_a)
        .def("give_up_jobs", give_up_from, "best"_a.noconvert(), "run"_a)
        .def("tabu_search", tabu_search_from, "best"_a.noconvert(), "run"_a)
        .def("search_with_operators", with_operators, "best"_a.noconvert(), "run"_a);
    nb::class_<TextbookAnnealing>(module, "TextbookAnnealing")
        .def("__init__", start_annealing, "shop"_a, "jobs"_a, "seed"_a, nb::keep_alive<1, 2>())
        .def("run", &TextbookAnnealing::run, "moves"_a, "temperature"_a)
        .def_ro("best", &TextbookAnnealing::best)
        .def_ro("best_starts", &TextbookAnnealing::best_starts)
        .def_ro("best_options", &TextbookAnnealing::best_options);
    nb::class_<Follower>(module, "Follower")
        .def(
            "__init__", [](Follower* self, const Shop& shop) { new (self) Follower{shop}; },
            nb::keep_alive<1, 2>())
        .def("follow", &Follower::follow, "option"_a, "previous"_a, "free"_a, "ready"_a);
    bind_episode_shop(module);
    bind_episodes<double>(module, "Episodes");
    bind_episodes<float>(module, "SingleEpisodes");
}
