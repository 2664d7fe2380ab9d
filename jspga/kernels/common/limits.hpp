// When a search must end.
#pragma once

#include <atomic>
#include <chrono>
#include <limits>

namespace jspga {

// Shared by all searches of one run, and read and set from Python while they go on.
struct Incumbent {
    std::atomic<bool> stop{false};
    std::atomic<double> best{std::numeric_limits<double>::infinity()};

    void offer(double value) {
        double known = best.load();
        while (value < known && !best.compare_exchange_weak(known, value)) {
        }
    }
};

class Deadline {
public:
    Deadline(double seconds, const Incumbent& incumbent, int stride)
        : seconds_(seconds), incumbent_(incumbent), stride_(stride) {}

    // Call once a step. Looks at the clock only once a stride, until it has passed.
    bool passed() {
        if (--countdown_ > 0) return false;
        spent_ = std::chrono::duration<double>(std::chrono::steady_clock::now() - began_).count();
        if (incumbent_.stop.load() || spent_ >= seconds_) return true;
        countdown_ = stride_;
        return false;
    }

    // Of the time, at the last look.
    double share_spent() const { return spent_ / seconds_; }

private:
    const std::chrono::steady_clock::time_point began_ = std::chrono::steady_clock::now();
    const double seconds_;
    const Incumbent& incumbent_;
    const int stride_;
    int countdown_ = 0;
    double spent_ = 0;
};

}  // namespace jspga
