// The Python face of the search for any shop. ../_general.pyi is the typed stub.
//
// A schedule crosses as a *sequence*: each operation's option, in an order that they can start in.
// For a ResourceShop, the plan's choices follow. The class Incumbent comes from the module _tabu.
#include <nanobind/stl/pair.h>

#include "annealing.hpp"
#include "operator_search.hpp"
#include "plan.hpp"
#include "recombination.hpp"
#include "resource_dispatch.hpp"
#include "resource_plan.hpp"
#include "resource_shop_binding.hpp"
#include "sweep.hpp"
#include "tabu_search.hpp"

namespace nb = nanobind;
using namespace jspga;
using namespace jspga::general;
using namespace nb::literals;

namespace {

using jspga::entries;

struct GeneralShop : Shop {};

Value dispatch_into(const GeneralShop& shop, Array<const double> urgency,
                    Array<const double> latest, double slack, double idling, double setup,
                    double extra_work, Array<int> out) {
    const Rule rule{
        entries(shop, urgency), entries(shop, latest), slack, idling, setup, extra_work};
    int* sequence = entries(shop, out);
    nb::gil_scoped_release unlocked;
    return dispatch(shop, rule, sequence);
}

template <class T>
T* entries(const ResourceShop& shop, const Array<T>& sequence) {
    require(sequence.size() == shop.size() + shop.first_choices.size());
    return sequence.data();
}

Value dispatch_with_resources(const ResourceShop& shop, Array<const double> urgency,
                              Array<const double> latest, double slack, double idling, double setup,
                              double extra_work, Array<int> out, double waiting, int most_tried) {
    const Rule rule{jspga::entries(shop, urgency),
                    jspga::entries(shop, latest),
                    slack,
                    idling,
                    setup,
                    extra_work};
    int* sequence = entries(shop, out);
    nb::gil_scoped_release unlocked;
    dispatch(shop, rule, waiting, most_tried, sequence);
    return ResourcePlan(shop, sequence).value();
}

void members(const ResourceShop& shop, Array<const int> sequence, Array<int> out) {
    require(out.size() == shop.needs.size());
    ResourcePlan(shop, entries(shop, sequence)).write_members(out.data());
}

std::int64_t with_operators(const ResourceShop& shop, Array<int> order, std::int64_t iterations,
                            double seconds, double hot, double cold, double bound,
                            std::uint64_t seed, Incumbent& incumbent) {
    require(shop.members <= most_operators && !shop.has_choice());
    int* operations = jspga::entries(shop, order);
    nb::gil_scoped_release unlocked;
    Deadline deadline(seconds, incumbent, 16);
    Random random(seed);
    const Plan checked(shop, operations);
    return search_with_operators(shop, shop.members, {iterations, hot, cold, {bound, 0}, false},
                                 random, deadline, incumbent, operations);
}

template <class Shop>
using PlanOf = std::conditional_t<std::is_same_v<Shop, ResourceShop>, ResourcePlan, Plan>;

template <class Shop>
Value starts(const Shop& shop, Array<const int> sequence, Array<Time> out) {
    const PlanOf<Shop> plan(shop, entries(shop, sequence));
    Time* start = jspga::entries(shop, out);
    for (int v = 0; v < shop.size(); ++v) start[v] = plan.start(v);
    return plan.value();
}

template <class Shop>
std::pair<Value, std::int64_t> anneal_from(const Shop& shop, Array<const int> sequence,
                                           std::int64_t iterations, double seconds, double hot,
                                           double cold, Value bound, bool settles_ties,
                                           std::uint64_t seed, Incumbent& incumbent,
                                           Array<int> out) {
    int* best = entries(shop, out);
    nb::gil_scoped_release unlocked;
    Deadline deadline(seconds, incumbent, 1 + 30'000 / shop.size());
    Random random(seed);
    PlanOf<Shop> plan(shop, entries(shop, sequence));
    const Settings settings{iterations, hot, cold, bound, settles_ties};
    const Outcome outcome = anneal(plan, settings, random, deadline, incumbent, best);
    return {outcome.value, outcome.iterations};
}

template <auto search>
std::pair<Value, std::int64_t> sweep_from(const GeneralShop& shop, Array<const int> sequence,
                                          std::int64_t iterations, double seconds, double hot,
                                          double cold, double bound, std::uint64_t seed,
                                          Incumbent& incumbent, Array<int> out) {
    int* best = entries(shop, out);
    nb::gil_scoped_release unlocked;
    Deadline deadline(seconds, incumbent, 1 + 1000 / shop.size());
    Random random(seed);
    Plan(shop, entries(shop, sequence)).write(best);
    const Settings settings{iterations, hot, cold, {bound, 0}, false};
    const Outcome outcome = search(shop, settings, random, deadline, incumbent, best);
    return {outcome.value, outcome.iterations};
}

std::pair<Value, std::int64_t> recombine_from(const GeneralShop& shop, Array<const int> guide,
                                              Array<const int> sequence, std::int64_t iterations,
                                              double seconds, double hot, double cold, double bound,
                                              std::uint64_t seed, Incumbent& incumbent,
                                              Array<int> out) {
    int* best = entries(shop, out);
    const int* father = entries(shop, guide);
    nb::gil_scoped_release unlocked;
    Deadline deadline(seconds, incumbent, 1);
    Random random(seed);
    const Plan checked(shop, father);
    Plan(shop, entries(shop, sequence)).write(best);
    const Settings settings{iterations, hot, cold, {bound, 0}, false};
    const Outcome outcome = recombine(shop, father, settings, random, deadline, incumbent, best);
    return {outcome.value, outcome.iterations};
}

// The old options go by operation. In a ResourceShop, the old choices follow them.
template <class Shop>
std::pair<Value, std::int64_t> approach_from(const Shop& shop, Array<const int> sequence,
                                             Array<const Time> old_starts,
                                             Array<const int> old_options, double enough,
                                             double price, std::int64_t iterations, double seconds,
                                             std::uint64_t seed, Incumbent& incumbent,
                                             Array<int> out) {
    int* best = entries(shop, out);
    const int* old = entries(shop, old_options);
    std::vector<OldSlot> old_slots;
    for (int v = 0; v < shop.size(); ++v) {
        require(old[v] == none || shop.options.at(old[v]).operation == v);
        old_slots.push_back({jspga::entries(shop, old_starts)[v], old[v]});
    }
    nb::gil_scoped_release unlocked;
    Deadline deadline(seconds, incumbent, 1 + 30'000 / shop.size());
    Random random(seed);
    PlanOf<Shop> plan(shop, entries(shop, sequence));
    if constexpr (std::is_same_v<Shop, ResourceShop>) plan.set_old_choices(old + shop.size());
    const Outcome outcome =
        approach(plan, std::move(old_slots), enough, price, iterations, random, deadline, best);
    return {outcome.value, outcome.iterations};
}

std::pair<Value, std::int64_t> tabu_search_from(const GeneralShop& shop, Array<const int> sequence,
                                                std::int64_t iterations, double seconds,
                                                double bound, std::uint64_t seed,
                                                Incumbent& incumbent, Array<int> out) {
    int* best = entries(shop, out);
    nb::gil_scoped_release unlocked;
    Deadline deadline(seconds, incumbent, 1 + 10'000 / shop.size());
    Random random(seed);
    const Plan plan(shop, entries(shop, sequence));
    plan.write(best);
    Value value = plan.value();
    incumbent.offer(value.first);
    const std::int64_t done =
        tabu_search(shop, best, value, iterations, bound, random, deadline, incumbent);
    return {value, done};
}

template <class Shop>
nb::class_<Shop> bind_shop(nb::module_& module, const char* name) {
    return nb::class_<Shop>(module, name)
        .def("starts", starts<Shop>, "sequence"_a, "out"_a.noconvert())
        .def("approach", approach_from<Shop>, "sequence"_a, "old_starts"_a, "old_options"_a,
             "enough"_a, "price"_a, "iterations"_a, "seconds"_a, "seed"_a, "incumbent"_a,
             "out"_a.noconvert())
        .def("anneal", anneal_from<Shop>, "sequence"_a, "iterations"_a, "seconds"_a, "hot"_a,
             "cold"_a, "bound"_a, "settles_ties"_a, "seed"_a, "incumbent"_a, "out"_a.noconvert());
}

}  // namespace

NB_MODULE(_general, module) {
    module.attr("SOURCE_DIGEST") = JSPGA_SOURCE_DIGEST;
    module.attr("MOST_OPERATORS") = most_operators;
    bind_shop<GeneralShop>(module, "Shop")
        .def("__init__",
             [](GeneralShop* self, nb::handle arrays) { fill(*new (self) GeneralShop, arrays); })
        .def("dispatch", dispatch_into, "urgency"_a, "latest"_a, "slack"_a, "idling"_a, "setup"_a,
             "extra_work"_a, "out"_a.noconvert())
        .def("sweep", sweep_from<sweep>, "sequence"_a, "iterations"_a, "seconds"_a, "hot"_a,
             "cold"_a, "bound"_a, "seed"_a, "incumbent"_a, "out"_a.noconvert())
        .def("sweep_by_job", sweep_from<sweep_by_job>, "sequence"_a, "iterations"_a, "seconds"_a,
             "hot"_a, "cold"_a, "bound"_a, "seed"_a, "incumbent"_a, "out"_a.noconvert())
        .def("recombine", recombine_from, "guide"_a, "sequence"_a, "iterations"_a, "seconds"_a,
             "hot"_a, "cold"_a, "bound"_a, "seed"_a, "incumbent"_a, "out"_a.noconvert())
        .def("tabu_search", tabu_search_from, "sequence"_a, "iterations"_a, "seconds"_a, "bound"_a,
             "seed"_a, "incumbent"_a, "out"_a.noconvert());
    bind_shop<ResourceShop>(module, "ResourceShop")
        .def("__init__", [](ResourceShop* self, nb::handle arrays,
                            nb::handle more) { fill(*new (self) ResourceShop, arrays, more); })
        .def("dispatch", dispatch_with_resources, "urgency"_a, "latest"_a, "slack"_a, "idling"_a,
             "setup"_a, "extra_work"_a, "out"_a.noconvert(), "waiting"_a = 0.0, "most_tried"_a = 12)
        .def("search_with_operators", with_operators, "order"_a.noconvert(), "iterations"_a,
             "seconds"_a, "hot"_a, "cold"_a, "bound"_a, "seed"_a, "incumbent"_a)
        .def("members", members, "sequence"_a, "out"_a.noconvert());
}
