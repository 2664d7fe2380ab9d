#pragma once

#include <cstdint>

namespace jspga {

// Knuth's 64-bit linear congruential generator, of which only the high bits are used. Unlike the
// standard library's distributions, it draws the same numbers with every compiler.
class Random {
public:
    explicit Random(std::uint64_t seed) : state_(seed) {}

    std::uint32_t bits() {
        state_ = state_ * 6364136223846793005u + 1442695040888963407u;
        return state_ >> 32;
    }
    std::uint32_t below(std::uint32_t bound) { return std::uint64_t{bits()} * bound >> 32; }
    double uniform() { return (bits() + 0.5) * 0x1p-32; }
    bool chance(double share) { return uniform() < share; }

private:
    std::uint64_t state_;
};

}  // namespace jspga
