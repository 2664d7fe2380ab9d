// The Python face of the search for any shop. ../_general.pyi is the typed stub.
//
// A schedule crosses as a *sequence*: each operation's option, in an order that they can start in.
#include <nanobind/stl/pair.h>

#include "../common/incumbent_binding.hpp"
#include "../common/shop_binding.hpp"
#include "annealing.hpp"
#include "dispatch.hpp"
#include "tabu_search.hpp"

namespace nb = nanobind;
using namespace jspga;
using namespace jspga::general;
using namespace nb::literals;

namespace {

struct GeneralShop : Shop {};
struct GeneralIncumbent : Incumbent {};

Value dispatch_into(const GeneralShop& shop, Array<const double> urgency,
                    Array<const double> latest, double slack, double idling, double setup,
                    double extra_work, Array<int> out) {
    const Rule rule{
        entries(shop, urgency), entries(shop, latest), slack, idling, setup, extra_work};
    int* sequence = entries(shop, out);
    nb::gil_scoped_release unlocked;
    return dispatch(shop, rule, sequence);
}

Value starts(const GeneralShop& shop, Array<const int> sequence, Array<Time> out) {
    const Plan plan(shop, entries(shop, sequence));
    Time* start = entries(shop, out);
    for (int v = 0; v < shop.size(); ++v) start[v] = plan.start(v);
    return plan.value();
}

std::pair<Value, long> anneal_from(const GeneralShop& shop, Array<const int> sequence,
                                   long iterations, double seconds, double hot, double cold,
                                   Value bound, bool settles_ties, std::uint64_t seed,
                                   GeneralIncumbent& incumbent, Array<int> out) {
    int* best = entries(shop, out);
    nb::gil_scoped_release unlocked;
    Deadline deadline(seconds, incumbent, 1 + 30'000 / shop.size());
    Random random(seed);
    Plan plan(shop, entries(shop, sequence));
    const Settings settings{iterations, hot, cold, bound, settles_ties};
    const Outcome outcome = anneal(plan, settings, random, deadline, incumbent, best);
    return {outcome.value, outcome.iterations};
}

std::pair<Value, long> approach_from(const GeneralShop& shop, Array<const int> sequence,
                                     Array<const Time> old_starts, Array<const int> old_options,
                                     double enough, long iterations, double seconds,
                                     std::uint64_t seed, GeneralIncumbent& incumbent,
                                     Array<int> out) {
    int* best = entries(shop, out);
    std::vector<OldSlot> old_slots;
    for (int v = 0; v < shop.size(); ++v) {
        const int option = entries(shop, old_options)[v];
        require(option == none || shop.options.at(option).operation == v);
        old_slots.push_back({entries(shop, old_starts)[v], option});
    }
    nb::gil_scoped_release unlocked;
    Deadline deadline(seconds, incumbent, 1 + 30'000 / shop.size());
    Random random(seed);
    Plan plan(shop, entries(shop, sequence));
    const Outcome outcome =
        approach(plan, std::move(old_slots), enough, iterations, random, deadline, best);
    return {outcome.value, outcome.iterations};
}

std::pair<Value, long> search_from(const GeneralShop& shop, Array<const int> sequence,
                                   long iterations, double seconds, double bound,
                                   std::uint64_t seed, GeneralIncumbent& incumbent,
                                   Array<int> out) {
    int* best = entries(shop, out);
    nb::gil_scoped_release unlocked;
    Deadline deadline(seconds, incumbent, 1 + 10'000 / shop.size());
    Random random(seed);
    const Plan plan(shop, entries(shop, sequence));
    plan.write(best);
    Value value = plan.value();
    incumbent.offer(value.first);
    const long done =
        tabu_search(shop, best, value, iterations, bound, random, deadline, incumbent);
    return {value, done};
}

}  // namespace

NB_MODULE(_general, module) {
    module.attr("SOURCE_DIGEST") = JSPGA_SOURCE_DIGEST;
    bind_incumbent<GeneralIncumbent>(module);
    nb::class_<GeneralShop>(module, "Shop")
        .def("__init__",
             [](GeneralShop* self, nb::handle arrays) { fill(*new (self) GeneralShop, arrays); })
        .def("dispatch", dispatch_into, "urgency"_a, "latest"_a, "slack"_a, "idling"_a, "setup"_a,
             "extra_work"_a, "out"_a.noconvert())
        .def("starts", starts, "sequence"_a, "out"_a.noconvert())
        .def("tabu_search", search_from, "sequence"_a, "iterations"_a, "seconds"_a, "bound"_a,
             "seed"_a, "incumbent"_a, "out"_a.noconvert())
        .def("approach", approach_from, "sequence"_a, "old_starts"_a, "old_options"_a, "enough"_a,
             "iterations"_a, "seconds"_a, "seed"_a, "incumbent"_a, "out"_a.noconvert())
        .def("anneal", anneal_from, "sequence"_a, "iterations"_a, "seconds"_a, "hot"_a, "cold"_a,
             "bound"_a, "settles_ties"_a, "seed"_a, "incumbent"_a, "out"_a.noconvert());
}
