// Keep the keeper's marked genes in place, and fill the other slots in the donor's order.
//
// One sweep serves all machines: each list has as many open slots as unmarked genes, so the
// filling never crosses from one list into the next.
#include "paths.hpp"

namespace jspga {

bool keep_and_fill_scalar(int genes, const Gene* keeper, const Gene* donor, const bool* marked,
                          Gene* child, Gene* filling) {
    // Marks are random, so both loops do without a branch on them.
    std::int64_t offered = 0, used = 0;
    for (std::int64_t slot = 0; slot < genes; ++slot) {
        const unsigned gene = donor[slot];
        if (gene >= unsigned(genes)) return false;
        filling[offered] = gene;
        offered += !marked[gene];
    }
    for (std::int64_t slot = 0; slot < genes; ++slot) {
        const unsigned gene = keeper[slot];
        if (gene >= unsigned(genes)) return false;
        const Gene open = !marked[gene];
        child[slot] = gene ^ ((gene ^ filling[used]) & -open);
        used += open;
    }
    return used == offered;
}

}  // namespace jspga
