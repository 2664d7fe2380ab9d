// Gives a module its class Incumbent. Each has a type of its own, since they share one registry.
#pragma once

#include <nanobind/nanobind.h>

#include "limits.hpp"

namespace jspga {

template <class OwnIncumbent>
void bind_incumbent(nanobind::module_& module) {
    nanobind::class_<OwnIncumbent>(module, "Incumbent")
        .def(nanobind::init<>())
        .def("stop", [](OwnIncumbent& incumbent) { incumbent.stop = true; })
        .def_prop_ro("stopped", [](const OwnIncumbent& incumbent) { return incumbent.stop.load(); })
        .def_prop_ro("best", [](const OwnIncumbent& incumbent) { return incumbent.best.load(); });
}

}  // namespace jspga
