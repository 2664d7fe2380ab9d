// Gives a module its class Beacon. Each has a type of its own, since they share one registry.
#pragma once

#include <nanobind/nanobind.h>

#include "limits.hpp"

namespace jspga {

template <class OwnBeacon>
void bind_beacon(nanobind::module_& module) {
    nanobind::class_<OwnBeacon>(module, "Beacon")
        .def(nanobind::init<>())
        .def("stop", [](OwnBeacon& beacon) { beacon.stop = true; })
        .def_prop_ro("stopped", [](const OwnBeacon& beacon) { return beacon.stop.load(); })
        .def_prop_ro("best", [](const OwnBeacon& beacon) { return beacon.best.load(); });
}

}  // namespace jspga
