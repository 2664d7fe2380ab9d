// A first schedule of a ResourceShop, by the rules of dispatch.hpp.
#pragma once

#include "dispatch.hpp"
#include "resource_shop.hpp"

namespace jspga::general {

// Since people serve several machines, the machines compete too: the operation with the highest
// index in the whole shop goes next, where each tick until its start counts as idling. An index
// also has `waiting` for each tick since the operation was ready. Of each queue, only the
// `most_tried` that look best are given a team. Writes what a ResourcePlan is made from.
void dispatch(const ResourceShop& shop, const Rule& rule, double waiting, int most_tried,
              int* sequence);

}  // namespace jspga::general
