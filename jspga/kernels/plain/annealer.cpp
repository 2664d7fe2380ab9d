#include "annealer.hpp"

#include <algorithm>
#include <cmath>

namespace jspga::plain {

Annealer::Annealer(const Shop& shop, std::vector<int> sequence, std::uint64_t seed)
    : shop_(shop),
      sequence_(std::move(sequence)),
      now_(shop),
      next_(shop),
      best_(shop),
      random_(seed) {
    now_.fill(shop_, sequence_.data());
    best_ = now_;
    find_critical_arcs();
}

bool Annealer::run(long moves, double temperature) {
    for (; moves > 0 && !arcs_.empty(); --moves) {
        const int v = arcs_[random_() % arcs_.size()];
        if (!swap(now_.cause[v], v)) continue;
        next_.fill(shop_, tried_.data());
        const double draw = ((random_() >> 11) + 1) * 0x1p-53;
        if (next_.makespan - now_.makespan > -temperature * std::log(draw)) continue;
        std::swap(now_, next_);
        sequence_.swap(tried_);
        find_critical_arcs();
        if (now_.makespan < best_.makespan) best_ = now_;
    }
    return !arcs_.empty();
}

void Annealer::find_critical_arcs() {
    arcs_.clear();
    for (int v = now_.last, u; (u = now_.cause[v]) != none; v = u)
        if (shop_.job[u] != shop_.job[v]) arcs_.push_back(v);
}

// Carries u, and all that must still follow it, past v. False if v itself must.
bool Annealer::swap(int u, int v) {
    tried_ = sequence_;
    job_carried_.assign(shop_.jobs(), false);
    machine_carried_.assign(shop_.machines, false);
    carried_ = {u};
    job_carried_[shop_.job[u]] = true;
    auto kept = std::find(tried_.begin(), tried_.end(), u);
    for (auto at = kept + 1; *at != v; ++at) {
        char &job = job_carried_[shop_.job[*at]], &machine = machine_carried_[shop_.machine[*at]];
        if (job || machine) {
            job = machine = true;
            carried_.push_back(*at);
        } else {
            *kept++ = *at;
        }
    }
    *kept++ = v;
    std::copy(carried_.begin(), carried_.end(), kept);
    return !job_carried_[shop_.job[v]];
}

}  // namespace jspga::plain
