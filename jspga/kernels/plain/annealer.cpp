#include "annealer.hpp"

#include <cmath>

namespace jspga::plain {

Annealer::Annealer(const Shop& shop, std::vector<int> sequence, std::uint64_t seed)
    : shop_(shop),
      sequence_(std::move(sequence)),
      chosen_(shop.size(), none),
      now_(shop),
      next_(shop),
      best_(shop),
      random_(seed) {
    now_.fill(shop_, sequence_.data(), chosen_.data());
    best_ = now_;
    best_chosen_ = chosen_;
    find_moves();
}

bool Annealer::run(std::int64_t moves, double temperature) {
    for (; moves > 0 && !moves_.empty(); --moves) {
        const auto [v, swaps] = moves_[random_.below(moves_.size())];
        const int old = chosen_[v];
        tried_ = sequence_;
        const auto first = std::find(tried_.begin(), tried_.end(), swaps ? now_.cause[v] : v);
        if (!swaps) {
            chosen_[v] =
                shop_.operations[v].first_option + random_.below(shop_.operations[v].options - 1);
            chosen_[v] += chosen_[v] >= old;
        } else if (!swap(first, v)) {
            continue;
        }
        next_ = now_;
        next_.fill(shop_, tried_.data(), chosen_.data(), first - tried_.begin());
        const double rise = next_.value.first + now_.value.first > 0
                                ? next_.value.first - now_.value.first
                                : next_.value.second - now_.value.second;
        if (rise > -temperature * std::log(random_.uniform())) {
            chosen_[v] = old;
            continue;
        }
        std::swap(now_, next_);
        sequence_.swap(tried_);
        if (shop_.options.size() > sequence_.size())  // so that a new machine takes it in its time
            std::stable_sort(sequence_.begin(), sequence_.end(),
                             [&](int a, int b) { return now_.start[a] < now_.start[b]; });
        find_moves();
        if (now_.value < best_.value) best_ = now_, best_chosen_ = chosen_;
    }
    return !moves_.empty();
}

void Annealer::find_moves() {
    moves_.clear();
    seen_.assign(shop_.size(), false);
    for (const int end : now_.ends)
        for (int v = end; v != none && !seen_[v]; v = now_.cause[v]) {
            seen_[v] = true;
            const int u = now_.cause[v];
            if (u != none && shop_.operations[u].job != shop_.operations[v].job &&
                shop_.options[chosen_[u]].machine == shop_.options[chosen_[v]].machine)
                moves_.push_back({v, true});
            if (shop_.operations[v].options > 1) moves_.push_back({v, false});
        }
}

// Carries the operation at `from`, and all that must still follow it, past v. False if v itself
// must.
bool Annealer::swap(std::vector<int>::iterator from, int v) {
    seen_.assign(shop_.size(), false);  // here: whether its job ties it to one that is carried
    machine_carried_.assign(shop_.machines.size(), false);
    carried_.clear();
    const auto carry = [&](int w) {
        carried_.push_back(w);
        shop_.for_each_after(w, [&](int later) { seen_[later] = true; });
    };
    carry(*from);
    auto kept = from;
    for (auto at = kept + 1; *at != v; ++at) {
        char& machine = machine_carried_[shop_.options[chosen_[*at]].machine];
        if ((machine |= seen_[*at]))
            carry(*at);
        else
            *kept++ = *at;
    }
    *kept++ = v;
    std::copy(carried_.begin(), carried_.end(), kept);
    return !seen_[v];
}

}  // namespace jspga::plain
