// Makes a Shop of the arrays in jspga/model/arrays.py.
#pragma once

#include <nanobind/nanobind.h>
#include <nanobind/ndarray.h>

#include <stdexcept>

#include "shop.hpp"

namespace jspga {

template <class T, int dimensions = 1>
using Array =
    nanobind::ndarray<T, nanobind::ndim<dimensions>, nanobind::c_contig, nanobind::device::cpu>;

inline void require(bool fits) {
    if (!fits) throw std::invalid_argument("an array does not fit the shop");
}

// An array with an entry for each operation.
template <class T>
T* entries(const Shop& shop, const Array<T>& array) {
    require(array.size() == shop.operations.size());
    return array.data();
}

inline void fill(Shop& shop, nanobind::handle arrays) {
    using nanobind::cast;
    const auto whole = [&](const char* name) { return cast<Array<const Time>>(arrays.attr(name)); };
    const auto real = [&](const char* name) {
        return cast<Array<const double>>(arrays.attr(name));
    };
    const auto rows = [&](const char* name) {
        return cast<Array<const Time, 2>>(arrays.attr(name));
    };
    shop.for_tardiness = cast<bool>(arrays.attr("for_tardiness"));

    shop.machines.resize(cast<int>(arrays.attr("machines")));
    const auto breaks = rows("breaks"), setups = rows("setups"), parts = rows("parts");
    for (std::size_t i = 0; i < breaks.shape(0); ++i)
        shop.machines.at(breaks(i, 0)).calendar.add_break(breaks(i, 1), breaks(i, 2));
    const auto repeats = rows("repeats");
    for (std::size_t i = 0; i < repeats.shape(0); ++i)
        shop.machines.at(repeats(i, 0)).calendar.repeat(repeats(i, 1), repeats(i, 2));
    for (std::size_t i = 0; i < setups.shape(0); ++i)
        shop.machines.at(setups(i, 0)).setups.add(setups(i, 1), setups(i, 2), setups(i, 3));
    for (Machine& machine : shop.machines) machine.setups.seal();
    shop.has_breaks = breaks.size();
    shop.has_setups = setups.size();

    const auto release = whole("release"), job = whole("job"), wait = whole("wait");
    const auto due = real("due"), weight = real("weight");
    for (int v = 0, count = job.size(); v < count; ++v) {
        const int j = job(v);
        const bool first = v == 0 || job(v - 1) != j, last = v == count - 1 || job(v + 1) != j;
        if (first) shop.jobs.push_back({release(j), due(j), weight(j), v, v, {}, {}});
        shop.jobs.at(j).last = v;
        shop.operations.push_back({wait(v), j, 0, 0, first, last});
    }
    for (std::size_t i = 0; i < parts.shape(0); ++i) {
        shop.jobs.at(parts(i, 0)).parts.push_back(parts(i, 1));
        shop.jobs.at(parts(i, 1)).wholes.push_back(parts(i, 0));
    }

    const auto operation = whole("operation"), machine = whole("machine");
    const auto duration = whole("duration"), family = whole("family");
    for (std::size_t o = 0; o < operation.size(); ++o) {
        const int v = operation(o), m = machine(o);
        if (shop.operations.at(v).options++ == 0) shop.operations[v].first_option = o;
        shop.options.push_back({duration(o), v, m, shop.machines.at(m).setups.kind_of(family(v))});
    }
}

}  // namespace jspga
