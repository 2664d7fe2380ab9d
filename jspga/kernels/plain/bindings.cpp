// The Python face of decoding and annealing. ../_plain.pyi is the typed stub.
#include <nanobind/nanobind.h>
#include <nanobind/ndarray.h>

#include <algorithm>
#include <stdexcept>

#include "annealer.hpp"

namespace nb = nanobind;
using namespace jspga::plain;
using namespace nb::literals;

namespace {

template <class T, int dimensions = 1>
using Array = nb::ndarray<T, nb::ndim<dimensions>, nb::c_contig, nb::device::cpu>;

template <class T>
std::vector<T> copy(const Array<const T>& row) {
    return {row.data(), row.data() + row.size()};
}

void require(bool fits) {
    if (!fits) throw std::invalid_argument("an array does not fit the shop");
}

void make_shop(Shop* self, Array<const int> job, Array<const int> machine,
               Array<const Time> duration) {
    new (self) Shop(copy(job), copy(machine), copy(duration));
}

void decode(const Shop& shop, Array<const int, 2> rows, bool by_machine, Array<Time> makespans,
            Array<Time> last_starts) {
    const std::size_t count = shop.operations();
    require(rows.shape(1) == count && makespans.size() == rows.shape(0));
    require(last_starts.size() == count);
    nb::gil_scoped_release unlocked;
    Timetable timetable(shop);
    std::vector<int> sequence(count);
    for (std::size_t row = 0; row < rows.shape(0); ++row) {
        const auto read = by_machine ? from_orders : from_jobs;
        const bool whole = read(shop, rows.data() + row * count, sequence.data());
        if (whole) timetable.fill(shop, sequence.data());
        makespans(row) = whole ? timetable.makespan : none;
    }
    std::copy(timetable.start.begin(), timetable.start.end(), last_starts.data());
}

void make_annealer(Annealer* self, const Shop& shop, Array<const int> jobs, std::uint64_t seed) {
    std::vector<int> sequence(shop.operations());
    require(jobs.size() == sequence.size() && from_jobs(shop, jobs.data(), sequence.data()));
    new (self) Annealer(shop, std::move(sequence), seed);
}

void best_starts(const Annealer& annealer, Array<Time> out) {
    require(out.size() == annealer.best().start.size());
    std::copy(annealer.best().start.begin(), annealer.best().start.end(), out.data());
}

}  // namespace

NB_MODULE(_plain, module) {
    module.attr("SOURCE_DIGEST") = JSPGA_SOURCE_DIGEST;
    nb::class_<Shop>(module, "Shop")
        .def("__init__", make_shop, "job"_a, "machine"_a, "duration"_a)
        .def("decode", decode, "rows"_a, "by_machine"_a, "makespans"_a.noconvert(),
             "last_starts"_a.noconvert());
    nb::class_<Annealer>(module, "Annealer")
        .def("__init__", make_annealer, "shop"_a, "jobs"_a, "seed"_a, nb::keep_alive<1, 2>())
        .def("run", &Annealer::run, "moves"_a, "temperature"_a)
        .def_prop_ro("best", [](const Annealer& annealer) { return annealer.best().makespan; })
        .def("best_starts", best_starts, "out"_a.noconvert());
}
