#include "resource_plan.hpp"

#include <stdexcept>

namespace jspga::general {
namespace {

// While a pin is missed, each tick of that costs ever more. At the most, it starts low again.
constexpr double penalty_growth = 1.01, most_penalty = 1e12;

}  // namespace

ResourcePlan::ResourcePlan(const ResourceShop& shop, const int* sequence)
    : Sequence(shop, sequence),
      shop_(shop),
      machines_(shop.machines.size()),
      stride_(std::max((machines_ + shop.members) / 4, 8)),
      table_(shop),
      choices_(sequence + size_, sequence + size_ + shop.first_choices.size()),
      links_(size_),
      need_before_(shop.needs.size()),
      flow_(size_),
      distances_(size_),
      holders_(machines_ + shop.members, none),
      marked_states_((size_ / stride_ + 1) * table_.state.size()),
      marked_holders_((size_ / stride_ + 1) * holders_.size()),
      old_timed_(size_),
      is_shifted_(size_) {
    for (int v = 0; v < size_; ++v) {
        const Terms& terms = shop.terms[v];
        int* pools = choices_.data() + shop.team_at(v);
        if ((is_shifted_[v] = terms.needs && pools[0] == none))
            std::copy_n(&shop.first_choices[shop.team_at(v)], terms.needs, pools);
        for (int k = 0; k < terms.needs; ++k)
            if (!shop.can_meet(terms.first_need + k, pools[k]) ||
                !shop.has_spare(v, pools, k, pools[k]))
                throw std::invalid_argument(
                    "a sequence must give every need a pool that can meet it");
    }
    for (int member = 0; member < shop.members; ++member) holders_[machines_ + member] = ~member;
    std::copy(holders_.begin(), holders_.end(), marked_holders_.begin());
    for (const Job& job : shop.jobs) tardiness_ += job.tardiness(0);
    choices_[order_[0]] = false;
    settle({0, size_});
}

void ResourcePlan::write(int* sequence) const {
    Sequence::write(sequence);
    std::copy(choices_.begin(), choices_.end(), sequence + size_);
}

void ResourcePlan::write_members(int* members) const {
    for (const int v : order_)
        for (int n = shop_.terms[v].first_need, left = shop_.terms[v].needs; left--; ++n)
            members[n] = need_before_[n] < 0 ? ~need_before_[n] : members[need_before_[n]];
}

int ResourcePlan::after(int v) const {
    const int end = std::min(size_, place_[v] + 20 * machines_);
    for (int i = place_[v] + 1; i < end; ++i)
        if (option(order_[i]).machine == option(v).machine) return order_[i];
    return none;
}

Value ResourcePlan::value() const {
    Time makespan = 0;
    for (const Job& job : shop_.jobs) makespan = std::max(makespan, done(job.last));
    const Value value = shop_.value(makespan, tardiness_);
    return fault_ ? Value{infeasible * fault_, value.first} : value;
}

void ResourcePlan::set_guide(Guide guide) {
    guide_ = guide;
    spread_flows();
}

void ResourcePlan::set_old_slots(std::vector<OldSlot> old_slots, double mean_duration) {
    old_slots_ = std::move(old_slots);
    mean_duration_ = mean_duration;
    for (int v = 0; v < size_; ++v) distance_ += distances_[v] = distance(v);
}

double ResourcePlan::distance(int v) const {
    const int *old = old_choices_ + shop_.team_at(v), needs = shop_.terms[v].needs;
    const bool has_others = needs && old[0] != none && !std::equal(old, old + needs, team(v));
    return old_slots_[v].distance(start(v), chosen_[v], mean_duration_) + 0.5 * has_others;
}

bool ResourcePlan::attempt(Move& move, double allowed) {
    // Only a small shop may give up a pin for a while, since a large one would not find back.
    const double at_first = size_ / 25.0 * size_;
    penalty_ = !fault_ ? at_first : penalty_ > most_penalty ? 1 : penalty_ * penalty_growth;
    Span moved = span_of(move);
    // What lands behind a load may join it, so that load is timed again too.
    const int from =
        shop_.has_ovens ? between_loads(std::max(moved.from - 1, 0), true) : moved.from;
    const int first = resume(from, false);
    rearrange(move, moved);
    undone_.clear();
    for (const Choice& choice : move.choices)
        undone_.push_back({choice.index, std::exchange(choices_[choice.index], choice.value)});
    for (const Shift& shift : move) is_shifted_[shift.operation] = true;
    int reached = first;
    const auto timer =
        shop_.has_breaks ? &ResourcePlan::retime<true> : &ResourcePlan::retime<false>;
    const bool accepted = (this->*timer)(move, moved, allowed, reached);
    for (const Shift& shift : move) is_shifted_[shift.operation] = false;
    if (accepted) {
        settle(sort({from, reached}, [&](int v) { return start(v); }));
        return true;
    }
    for (int i = first; i < reached; ++i) table_.timed[order_[i]] = old_timed_[order_[i]];
    for (auto one = undone_.rbegin(); one != undone_.rend(); ++one)
        choices_[one->index] = one->value;
    restore(move, moved);
    return false;
}

// Puts the timetable back to the last mark before a place, and returns the place to go on from.
int ResourcePlan::resume(int place, bool with_holders) {
    const std::size_t mark = place / stride_, width = table_.state.size();
    std::copy_n(&marked_states_[mark * width], width, table_.state.begin());
    if (with_holders)
        std::copy_n(&marked_holders_[mark * holders_.size()], holders_.size(), holders_.begin());
    int first = mark * stride_;
    while (first < place && choices_[order_[first]]) ++first;
    return first;
}

// Lists the options of the load that begins at a place. One that does not fit no longer joins.
int ResourcePlan::gather_load(int place) {
    load_.assign(1, chosen_[order_[place]]);
    while (++place < size_ && choices_[order_[place]] &&
           table_.fits_load(load_.data(), load_.size(), option(order_[place])))
        load_.push_back(chosen_[order_[place]]);
    return load_.size();
}

void ResourcePlan::pick(int v, bool keeps) {
    const int at = shop_.team_at(v);
    for (int k = 0; k < shop_.terms[v].needs; ++k) undone_.push_back({at + k, choices_[at + k]});
    table_.pick(option(v), choices_.data() + at, keeps);
}

// Times the operations from a place on, until nothing further can differ.
template <bool breaks>
bool ResourcePlan::retime(const Move& move, Span moved, double allowed, int& i) {
    double change = 0;
    int reach = moved.to;  // the last place whose operation may be ready at another time
    const auto count = [&](int v) __attribute__((always_inline)) {
        const Timed &now = table_.timed[v], &old = old_timed_[v];
        const Operation& operation = shop_.operations[v];
        if (now.fault != old.fault) change += penalty_ * (now.fault - old.fault);
        if (old_choices_) change += distance(v) - distances_[v];
        const bool differs = (now.done != old.done) | (now.passed != old.passed);
        reach = larger(reach, differs * place_[v + !operation.last]);
        if (operation.last && differs) {
            const Job& job = shop_.jobs[operation.job];
            change += guide_.cost(job, now.done) - guide_.cost(job, old.done);
            for (const int whole : job.wholes)
                reach = larger(reach, place_[shop_.jobs[whole].first]);
        }
    };
    Booking booking;
    Taken taken[most_needs];
    const std::size_t width = table_.state.size();
    const int picks_until = moved.from + move.picks_for;
    for (int mark = i / stride_ + 1; i < size_;) {
        if (i >= mark * stride_) {
            if (i > reach && i == mark * stride_ && !choices_[order_[i]] &&
                std::equal(table_.state.begin(), table_.state.end(), &marked_states_[mark * width]))
                break;
            mark = i / stride_ + 1;
        }
        const int v = order_[i];
        const Option& own = option(v);
        if (shop_.has_ovens && choices_[v]) undone_.push_back({v, std::exchange(choices_[v], 0)});
        if (shop_.has_ovens && shop_.capacity[own.machine]) {
            const int size = gather_load(i);
            table_.book_load(load_.data(), size, booking);
            table_.place_load(load_.data(), size, booking);
            for (const int end = i + size; i < end; ++i) count(order_[i]);
            continue;
        }
        if (is_shifted_[v] ? move.picks : i < picks_until && i >= moved.from)
            pick(v, !is_shifted_[v]);
        table_.book<breaks>(own, team(v), booking);
        if (move.repairs && booking.end + shop_.operations[v].wait > old_timed_[v].done &&
            !is_shifted_[v] && booking.free > table_.machine_free(own.machine) &&
            (breaks || booking.start > booking.ready)) {
            pick(v, true);
            table_.book<breaks>(own, team(v), booking);
        }
        table_.place(own, team(v), booking, taken);
        count(v);
        ++i;
    }
    return change <= allowed;
}

// Times the operations again after the sequence has changed in a span, and records all about them.
void ResourcePlan::settle(Span span) {
    const std::size_t width = table_.state.size();
    int reach = span.to;
    Taken taken[most_needs];
    for (int i = span.from; i < span.to; ++i) place_[order_[i]] = i;
    const auto record = [&](int v) {
        const Timed now = table_.timed[v], old = std::exchange(old_timed_[v], now);
        fault_ += now.fault - old.fault;
        if (old_choices_) distance_ -= distances_[v], distance_ += distances_[v] = distance(v);
        if (now.done == old.done && now.passed == old.passed) return;
        shop_.for_each_after(v, [&](int w) { reach = larger(reach, place_[w]); });
        if (const Operation& operation = shop_.operations[v]; operation.last) {
            const Job& job = shop_.jobs[operation.job];
            tardiness_ += job.tardiness(now.done) - job.tardiness(old.done);
        }
    };
    Booking booking;
    for (int i = resume(span.from, true), mark = span.from / stride_ + 1; i < size_;) {
        for (; i >= mark * stride_; ++mark) {
            Time* state = &marked_states_[mark * width];
            int* holders = &marked_holders_[mark * holders_.size()];
            if (i > reach && i == mark * stride_ && !choices_[order_[i]] &&
                std::equal(table_.state.begin(), table_.state.end(), state) &&
                std::equal(holders_.begin(), holders_.end(), holders))
                goto settled;
            std::copy(table_.state.begin(), table_.state.end(), state);
            std::copy(holders_.begin(), holders_.end(), holders);
        }
        const int v = order_[i];
        const Option& own = option(v);
        choices_[v] = false;
        if (shop_.capacity[own.machine]) {
            const int size = gather_load(i);
            table_.book_load(load_.data(), size, booking);
            table_.place_load(load_.data(), size, booking);
            for (const int end = i + size; i < end; ++i)
                link(order_[i], booking), record(order_[i]);
            continue;
        }
        if (std::exchange(is_shifted_[v], false)) pick(v, false);
        shop_.has_breaks ? table_.book<true>(own, team(v), booking)
                         : table_.book<false>(own, team(v), booking);
        link(v, booking);
        table_.place(own, team(v), booking, taken);
        for (int k = 0; k < shop_.terms[v].needs; ++k) {
            const int need = shop_.terms[v].first_need + k;
            int* holder = &holders_[machines_];
            need_before_[need] = holder[taken[k].from];
            std::copy(holder + taken[k].from + 1, holder + taken[k].to + 1, holder + taken[k].from);
            holder[taken[k].to] = need;
        }
        record(v);
        ++i;
    }
settled:
    if (++accepted_ * 200 >= size_) accepted_ = 0, spread_flows();
}

// Finds what held an operation up. It is called before the operation is placed, unless in a load.
void ResourcePlan::link(int v, const Booking& booking) {
    const int own_machine = option(v).machine;
    Link& link = links_[v] = {std::exchange(holders_[own_machine], v), none, job};
    const bool is_load = shop_.capacity[own_machine];
    if (booking.free + booking.setup > booking.ready) {
        link.cause = link.before, link.waits_for = machine;
        if (!is_load && booking.free > table_.machine_free(own_machine))
            for (int k = 0; k < shop_.terms[v].needs; ++k)
                if (const int member = shop_.pools[team(v)[k]].first;
                    table_.member_free(member) == booking.free)
                    link.cause = shop_.needs[holders_[machines_ + member]].operation,
                    link.waits_for = k;
        return;
    }
    for (const int o : is_load ? load_ : (load_.assign(1, chosen_[v]), load_))
        shop_.for_each_before(options_[o].operation, [&](int u) {
            if (table_.timed[u].passed == booking.ready ||
                (done(u) > booking.ready && link.cause == none))
                link.cause = u;
        });
}

void ResourcePlan::spread_flows() {
    std::fill(flow_.begin(), flow_.end(), 0);
    for (int i = size_ - 1; i >= 0; --i) {
        const int v = order_[i];
        const Operation& operation = shop_.operations[v];
        if (operation.last && !fault_) flow_[v] += guide_.slope(shop_.jobs[operation.job], done(v));
        flow_[v] += fault(v) > 0;
        if (cause(v) != none) flow_[cause(v)] += flow_[v];
    }
}

}  // namespace jspga::general
