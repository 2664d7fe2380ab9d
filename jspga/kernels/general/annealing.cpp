#include "annealing.hpp"

#include <cmath>

#include "plan.hpp"
#include "resource_moves.hpp"

namespace jspga::general {
namespace {

// What an objective at its bound weighs against the other, which is then searched for.
constexpr double to_keep = 10;
// The makespan is pressed down by a cost on each job that ends after a date just under the best.
constexpr double under_the_best = 0.2, for_overrunning = 2;
constexpr double hot_for_nearness = 0.5, cold_for_nearness = 0.01;  // in operations moved

template <class P>
using MovesFor = std::conditional_t<std::is_same_v<P, Plan>, Moves<Plan>, ResourceMoves>;

struct Means {
    double duration = 0, weight = 0;

    template <class Plan>
    explicit Means(const Plan& plan) {
        const Shop& shop = plan.shop();
        for (int v = 0; v < shop.size(); ++v) duration += plan.option(v).duration;
        duration = std::max(duration / shop.size(), 1.0);
        int weighted = 0;
        for (const Job& job : shop.jobs) weight += job.weight, weighted += job.weight > 0;
        weight = weighted ? weight / weighted : 1;
    }
};

Guide guide_for(const Shop& shop, Value best, bool on_ties, const Means& means) {
    const double makespan = shop.for_tardiness ? best.second : best.first;
    const double date = makespan - under_the_best * means.duration;
    if (!on_ties)
        return shop.for_tardiness ? Guide{1 / means.weight, 0, 0} : Guide{0, for_overrunning, date};
    if (shop.for_tardiness) return {to_keep / means.weight, for_overrunning, date};
    return {1 / means.weight, to_keep, makespan};
}

}  // namespace

template <class Plan>
Outcome anneal(Plan& plan, const Settings& settings, Random& random, Deadline& deadline,
               Incumbent& incumbent, int* best_options) {
    const Shop& shop = plan.shop();
    const Means means(plan);
    MovesFor<Plan> moves(plan, random, means.duration);
    Value best = plan.value();
    const auto on_ties = [&] { return best.first <= settings.bound.first; };
    const auto keep = [&] {
        plan.write(best_options);
        if (best.first < infeasible) incumbent.offer(best.first);
        if (!shop.for_tardiness || on_ties())
            plan.set_guide(guide_for(shop, best, on_ties(), means));
    };
    keep();
    plan.set_guide(guide_for(shop, best, on_ties(), means));

    std::int64_t done = 0;
    double temperature = 0;
    for (; done < settings.iterations && !deadline.passed(); ++done) {
        if (on_ties() && (!settings.settles_ties || best.second <= settings.bound.second)) break;
        if (done % 64 == 0) {
            const double spent = std::max(deadline.share_spent(), 1.0 * done / settings.iterations);
            temperature =
                means.duration * settings.hot * std::pow(settings.cold / settings.hot, spent);
        }
        auto& move = moves.draw();
        if (move.empty() || !plan.attempt(move, -temperature * std::log(random.uniform())))
            continue;
        if (shop.for_tardiness && plan.tardiness() > best.first) continue;
        if (const Value value = plan.value(); value < best) {
            best = value;
            keep();
        }
    }
    return {best, done};
}

template <class Plan>
Outcome approach(Plan& plan, std::vector<OldSlot> old_slots, double enough, double price,
                 std::int64_t iterations, Random& random, Deadline& deadline, int* best_options) {
    const Shop& shop = plan.shop();
    const Means means(plan);
    MovesFor<Plan> moves(plan, random, means.duration);
    const double above_any_distance = 3.0 * shop.size() + 20;
    plan.set_guide(shop.for_tardiness ? Guide{std::min(above_any_distance, 1 / price), 0, 0}
                                      : Guide{0, above_any_distance, enough});
    plan.set_old_slots(std::move(old_slots), means.duration);
    const auto value = [&]() -> Value {
        const double objective = plan.objective();
        return {
            shop.for_tardiness ? objective + price * plan.distance() : std::max(objective, enough),
            plan.distance()};
    };
    Value best = value();
    plan.write(best_options);
    std::int64_t done = 0;
    for (; done < iterations && !deadline.passed() && best > Value{enough, 1e-9}; ++done) {
        const double spent = std::max(deadline.share_spent(), 1.0 * done / iterations);
        const double temperature =
            hot_for_nearness * std::pow(cold_for_nearness / hot_for_nearness, spent);
        auto& move = random.chance(0.5) ? moves.draw_towards_old() : moves.draw();
        if (move.empty() || !plan.attempt(move, -temperature * std::log(random.uniform())))
            continue;
        if (const Value found = value(); found < best) {
            best = found;
            plan.write(best_options);
        }
    }
    return {best, done};
}

template Outcome anneal(Plan&, const Settings&, Random&, Deadline&, Incumbent&, int*);
template Outcome anneal(ResourcePlan&, const Settings&, Random&, Deadline&, Incumbent&, int*);
template Outcome approach(Plan&, std::vector<OldSlot>, double, double, std::int64_t, Random&,
                          Deadline&, int*);
template Outcome approach(ResourcePlan&, std::vector<OldSlot>, double, double, std::int64_t,
                          Random&, Deadline&, int*);

}  // namespace jspga::general
