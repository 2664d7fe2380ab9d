// A number for each of a few jobs or groups of jobs, which are worked on at once in vector lanes.
#pragma once

#include <array>

namespace jspga::general {

class Lanes {
public:
    static constexpr int count = 16;

    Lanes() = default;
    explicit Lanes(float value) { parts_.fill(Part{} + value); }

    void set(int lane, float value) { parts_[lane / width][lane % width] = value; }

    friend Lanes operator+(Lanes lanes, float value) {
        for (Part& part : lanes.parts_) part += value;
        return lanes;
    }
    friend Lanes larger(Lanes a, const Lanes& b) {
        for (int k = 0; k < count / width; ++k) a.parts_[k] = most(a.parts_[k], b.parts_[k]);
        return a;
    }

    // By how much the weighted sum of the positive numbers grows.
    friend float rise(const Lanes& from, const Lanes& to, const Lanes& weights) {
        Part sum{};
        for (int k = 0; k < count / width; ++k)
            sum += weights.parts_[k] * (most(to.parts_[k], Part{}) - most(from.parts_[k], Part{}));
        return (sum[0] + sum[2]) + (sum[1] + sum[3]);
    }

private:
    static constexpr int width = 4;  // which every processor has
    using Part = float __attribute__((vector_size(width * sizeof(float))));

    static Part most(Part a, Part b) { return a > b ? a : b; }

    std::array<Part, count / width> parts_;
};

}  // namespace jspga::general
