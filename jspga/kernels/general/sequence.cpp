#include "sequence.hpp"

#include <stdexcept>

namespace jspga::general {

Sequence::Sequence(const Shop& shop, const int* options)
    : options_(shop.options.data()),
      size_(shop.size()),
      order_(size_),
      place_(size_, none),
      chosen_(size_),
      old_order_(size_) {
    for (int i = 0; i < size_; ++i) {
        bool valid = options[i] >= 0 && options[i] < int(shop.options.size());
        const int v = valid ? shop.options[options[i]].operation : 0;
        shop.for_each_before(v, [&](int u) { valid &= place_[u] != none; });
        if (!valid || place_[v] != none)
            throw std::invalid_argument("a sequence must hold every operation once, in job order");
        order_[place_[v] = i] = v;
        chosen_[v] = options[i];
    }
}

void Sequence::write(int* options) const {
    for (const int v : order_) *options++ = chosen_[v];
}

Sequence::Span Sequence::span_of(const Shifts& shifts) const {
    Span span{size_, 0};
    for (const Shift& shift : shifts) {
        span.from = std::min({span.from, shift.slot, place_[shift.operation]});
        span.to = std::max({span.to, shift.slot, place_[shift.operation] + 1});
    }
    return span;
}

void Sequence::rearrange(Shifts& shifts, Span span) {
    std::sort(shifts.begin(), shifts.end(), [&](const Shift& a, const Shift& b) {
        return std::pair(a.slot, place_[a.operation]) < std::pair(b.slot, place_[b.operation]);
    });
    std::copy(&order_[span.from], order_.data() + span.to, &old_order_[span.from]);
    for (const Shift& shift : shifts) old_order_[place_[shift.operation]] = none;
    int *out = &order_[span.from], from = span.from;
    const auto copy_until = [&](int to) {
        for (; from < to; ++from)
            if (old_order_[from] != none) *out++ = old_order_[from];
    };
    for (const Shift& shift : shifts) {
        copy_until(shift.slot);
        *out++ = shift.operation;
    }
    copy_until(span.to);
    for (Shift& shift : shifts) {
        old_order_[place_[shift.operation]] = shift.operation;
        std::swap(shift.option, chosen_[shift.operation]);
    }
}

void Sequence::restore(Shifts& shifts, Span span) {
    std::copy(&old_order_[span.from], old_order_.data() + span.to, &order_[span.from]);
    for (Shift& shift : shifts) std::swap(shift.option, chosen_[shift.operation]);
}

}  // namespace jspga::general
