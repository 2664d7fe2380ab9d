// Forces a batch of chromosomes, each block of them by the fastest means that fits.
#pragma once

#include "forcing_large.hpp"
#include "forcing_scalar.hpp"
#include "paths.hpp"

namespace jspga {

// Holds working memory: use one a thread.
class Forcing {
public:
    explicit Forcing(Shop shop);
    Forcing(const Forcing&) = delete;

    const Shop& shop() const { return shop_; }

    // Copies `count` chromosomes from `in` to `out`, forcing those whose makespan is negative and
    // filling it in. Returns how many those were.
    std::int64_t force(const Path& path, Repair repair, std::int64_t count, const Gene* in,
                       Gene* out, Time* makespans);

private:
    void force_block(const Path& path, Repair repair, const Block& block);
    template <class T>
    bool try_lanes(const std::optional<LaneShop<T>>& lanes, ForceLanes<T>* force, Repair repair,
                   const Block& block);

    const Shop shop_;
    ScalarForcing scalar_;
    std::optional<LargeForcing> large_;
    std::optional<LaneShop<std::int16_t>> narrow_;
    std::optional<LaneShop<std::int32_t>> wide_;
    std::vector<WidestVector> scratch_;
};

}  // namespace jspga
