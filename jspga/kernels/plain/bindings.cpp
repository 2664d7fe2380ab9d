// The Python face of decoding and annealing. ../_plain.pyi is the typed stub.
#include <nanobind/stl/pair.h>

#include "../common/shop_binding.hpp"
#include "annealer.hpp"

namespace nb = nanobind;
using namespace jspga;
using namespace jspga::plain;
using namespace nb::literals;

namespace {

struct PlainShop : Shop {};

// `options` has a row for each row, or one for all. Each entry is one of its operation's, or none.
void decode(const PlainShop& shop, Array<const int, 2> rows, bool by_machine,
            Array<const int, 2> options, Array<double> values, Array<Time> last_starts,
            Array<int> last_options) {
    const std::size_t count = shop.size(), own = options.shape(0) == 1 ? 0 : count;
    require(rows.shape(1) == count && options.shape(1) == count && values.size() == rows.shape(0));
    require(!own || options.shape(0) == rows.shape(0));
    Time* starts = entries(shop, last_starts);
    int* chosen = entries(shop, last_options);
    nb::gil_scoped_release unlocked;
    Timetable timetable(shop);
    std::vector<int> sequence(count);
    for (std::size_t row = 0; row < rows.shape(0); ++row) {
        std::copy_n(options.data() + row * own, count, chosen);
        const int* given = rows.data() + row * count;
        const bool whole = by_machine ? from_orders(shop, given, chosen, sequence.data())
                                      : from_jobs(shop, given, sequence.data());
        if (whole) timetable.fill(shop, sequence.data(), chosen);
        values(row) = whole ? timetable.value.first : none;
    }
    std::copy(timetable.start.begin(), timetable.start.end(), starts);
}

// For the dispatching rules: an option's start and end, after another that ended at `free`.
std::pair<Time, Time> follow(const PlainShop& shop, int option, int previous, Time free,
                             Time ready) {
    const Option& next = shop.options.at(option);
    State state;
    state.worked = shop.machines[next.machine].calendar.worked_by(free, state.window);
    state.kind = previous == none ? 0 : shop.options.at(previous).kind;
    const Run run = run_next(shop, next, state, ready);
    return {run.start, run.end};
}

void make_annealer(Annealer* self, const PlainShop& shop, Array<const int> jobs,
                   std::uint64_t seed) {
    std::vector<int> sequence(shop.size());
    require(from_jobs(shop, entries(shop, jobs), sequence.data()));
    new (self) Annealer(shop, std::move(sequence), seed);
}

void write_best(const Annealer& annealer, Array<Time> starts, Array<int> options) {
    const Shop& shop = annealer.shop();
    std::copy_n(annealer.best().start.begin(), shop.size(), entries(shop, starts));
    std::copy_n(annealer.best_chosen().begin(), shop.size(), entries(shop, options));
}

}  // namespace

NB_MODULE(_plain, module) {
    module.attr("SOURCE_DIGEST") = JSPGA_SOURCE_DIGEST;
    nb::class_<PlainShop>(module, "Shop")
        .def("__init__",
             [](PlainShop* self, nb::handle arrays) { fill(*new (self) PlainShop, arrays); })
        .def("follow", follow, "option"_a, "previous"_a, "free"_a, "ready"_a)
        .def("decode", decode, "rows"_a, "by_machine"_a, "options"_a, "values"_a.noconvert(),
             "last_starts"_a.noconvert(), "last_options"_a.noconvert());
    nb::class_<Annealer>(module, "Annealer")
        .def("__init__", make_annealer, "shop"_a, "jobs"_a, "seed"_a, nb::keep_alive<1, 2>())
        .def("run", &Annealer::run, "moves"_a, "temperature"_a)
        .def_prop_ro("best", [](const Annealer& annealer) { return annealer.best().value; })
        .def("write_best", write_best, "starts"_a.noconvert(), "options"_a.noconvert());
}
