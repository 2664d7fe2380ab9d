// Each operation has a tail to every job's completion, as in Mati, Dauzère-Pérès and Lahlou (2011).
// So a move's estimate costs a few vector steps. Only the moves with the lowest estimates are then
// timed exactly.
#include "tardiness_search.hpp"

#include <array>
#include <cmath>
#include <stdexcept>
#include <utility>

namespace jspga::general {
namespace {

constexpr int lanes = 4, most_vectors = 8;
constexpr int most_operations = 400;  // beyond which annealing does better in ten seconds
constexpr float no_path = -(1 << 25), latest = 1 << 23;  // sums of times below that are exact

constexpr double share_looked_at = 0.35;  // of the critical arcs, in one iteration
constexpr int most_passed = 3, most_timed = 2, tenure = 6, spread = 8;
// After so many iterations with no gain, whole jobs are shifted and the search goes on from there.
constexpr int patience = 60;
constexpr double share_advanced = 0.6, one_more_job = 0.55;
constexpr double longest_delay = 0.35;  // of the makespan
constexpr double worse = 0.01;  // the share of the tardiness that an outcome may lose, on average

using Vector = float __attribute__((vector_size(lanes * sizeof(float))));

inline Vector most(Vector a, Vector b) { return a > b ? a : b; }

template <int vectors>
class Search {
public:
    Search(const Shop& shop, Random& random)
        : shop_(shop),
          random_(random),
          size_(shop.size()),
          nodes_(size_ + 1),
          order_(size_),
          tried_order_(size_),
          end_(size_ + 1),
          tried_end_(size_ + 1),
          tails_(size_ + 1 + shop.jobs.size()),
          marked_(size_ + 1),
          until_(size_ * shop.jobs.size()) {
        for (ByJob& tail : tails_) tail.fill(Vector{} + no_path);
        for (int j = 0; j < int(shop.jobs.size()); ++j) {
            due_[j / lanes][j % lanes] = shop.jobs[j].due,
                                weight_[j / lanes][j % lanes] = shop.jobs[j].weight;
            tails_[size_ + 1 + j][j / lanes][j % lanes] = 0;
        }
        for (int v = 0; v < size_; ++v) {
            const Operation& operation = shop.operations[v];
            Node& node = nodes_[v];
            node.duration = shop.options[v].duration, node.wait = operation.wait;
            node.job = operation.job;
            node.previous = operation.first ? size_ : v - 1;
            node.next = operation.last ? size_ + 1 + operation.job : v + 1;
            node.lag = operation.first ? shop.jobs[node.job].release : nodes_[v - 1].wait;
        }
    }

    void reset(const int* sequence) {
        std::vector<int> last(shop_.machines.size(), size_);
        for (int i = 0; i < size_; ++i) {
            const int v = order_[i] = sequence[i];
            nodes_[v].place = i, nodes_[v].after = size_;
            link(std::exchange(last[shop_.options[v].machine], v), v);
        }
        time(order_, 0, end_);
        update(size_ - 1);
    }

    // The moves are at the machine arcs on the critical paths to late jobs.
    void step(double best) {
        ++now_;
        moves_.clear();
        for (int v = 0; v < size_; ++v)
            if (is_held_up(v) && random_.chance(share_looked_at) && is_critical(v)) {
                offer_later(nodes_[v].before);
                offer_earlier(v);
            }
        if (!moves_.empty()) make(choose(best));
    }

    double tardiness() const { return tardiness_; }
    Time makespan() const {
        float makespan = 0;
        for (const Job& job : shop_.jobs) makespan = std::max(makespan, done(end_, job));
        return makespan;
    }
    const std::vector<int>& order() const { return order_; }

    // Sorting by time makes a move change fewer places.
    void refresh_order() {
        const auto earlier = [&](int a, int b) { return start(a) < start(b); };
        std::stable_sort(order_.begin(), order_.end(), earlier);
        for (int i = 0; i < size_; ++i) nodes_[order_[i]].place = i;
    }

    // Single moves cannot change which jobs go first. So a late job waits less, or any waits more.
    void shift_a_job() {
        std::vector<float> key(size_);
        for (int v = 0; v < size_; ++v) key[v] = start(v);
        do {
            const bool is_advanced = random_.chance(share_advanced);
            const Job* job = &shop_.jobs[random_.below(shop_.jobs.size())];
            for (int tries = 10; tries-- && is_advanced && !job->tardiness(done(end_, *job));)
                job = &shop_.jobs[random_.below(shop_.jobs.size())];
            const float share = random_.uniform(), by = longest_delay * share * makespan();
            float head = job->release;
            for (int v = job->first; v <= job->last;
                 head += nodes_[v].duration + nodes_[v].wait, ++v) {
                key[v] = is_advanced ? head + share * share * (start(v) - head) : start(v) + by;
                if (v > job->first) key[v] = std::max(key[v], key[v - 1]);
            }
        } while (random_.chance(one_more_job));
        std::vector<int> order = order_;
        std::stable_sort(order.begin(), order.end(), [&](int a, int b) { return key[a] < key[b]; });
        fill_gaps(order);
        reset(order.data());
    }

    // Each in turn takes the first gap on its machine that is long enough.
    void fill_gaps(std::vector<int>& order) {
        std::vector<std::vector<std::pair<float, float>>> busy(shop_.machines.size());
        for (const int v : order) {
            auto& spans = busy[shop_.options[v].machine];
            float from = ready(v);
            auto next = spans.begin();
            for (; next != spans.end() && next->first < from + nodes_[v].duration; ++next)
                from = std::max(from, next->second);
            spans.insert(next, {from, end_[v] = from + nodes_[v].duration});
        }
        std::stable_sort(order.begin(), order.end(),
                         [&](int a, int b) { return start(a) < start(b); });
    }

private:
    using ByJob = std::array<Vector, vectors>;

    // The node `size_` stands for none. Those after it are the jobs' completions.
    struct Node {
        float duration = 0, wait = 0, lag = 0;  // the lag is from its job's previous end
        int job = 0, previous = 0, next = 0;    // in its job
        int before = 0, after = 0, place = 0;   // on its machine, and in the order
    };
    struct Move {
        float estimate;
        int operation, passed;  // the furthest that it passes
        bool is_later, is_tabu;
    };

    float start(int v) const { return end_[v] - nodes_[v].duration; }
    float ready(int v) const { return end_[nodes_[v].previous] + nodes_[v].lag; }
    float done(const std::vector<float>& end, const Job& job) const {
        return end[job.last] + nodes_[job.last].wait;
    }
    void link(int a, int b) { nodes_[a].after = b, nodes_[b].before = a; }
    int& until(int first, int second) {
        return until_[first * shop_.jobs.size() + nodes_[second].job];
    }

    bool is_held_up(int v) const {
        return nodes_[v].before != size_ && end_[nodes_[v].before] == start(v);
    }

    // For some late job.
    bool is_critical(int v) const {
        decltype(Vector{} > 0) any{};
        for (int k = 0; k < vectors; ++k)
            any |= (tails_[v][k] + start(v) >= done_[k]) & (done_[k] > due_[k]);
        return any[0] | any[1] | any[2] | any[3];
    }

    // It errs on the safe side.
    bool may_lead(int from, int to) {
        if (from >= size_ || to >= size_) return false;
        const int job = nodes_[to].job;
        return from == to || (nodes_[from].place < nodes_[to].place && end_[from] <= start(to) &&
                              tails_[from][job / lanes][job % lanes] >=
                                  tails_[to][job / lanes][job % lanes] + nodes_[from].duration);
    }

    double time(const std::vector<int>& order, int from, std::vector<float>& end) const {
        for (int i = from; i < size_; ++i) {
            const Node& node = nodes_[order[i]];
            end[order[i]] =
                std::max(end[node.before], end[node.previous] + node.lag) + node.duration;
        }
        double tardiness = 0;
        for (const Job& job : shop_.jobs) tardiness += job.tardiness(done(end, job));
        return tardiness;
    }

    // The tails from this place back, and the completions.
    void update(int last) {
        for (int i = last; i >= 0; --i) {
            const Node& node = nodes_[order_[i]];
            for (int k = 0; k < vectors; ++k)
                tails_[order_[i]][k] =
                    most(tails_[node.after][k], tails_[node.next][k] + node.wait) + node.duration;
        }
        tardiness_ = time(order_, size_, end_);
        for (int j = 0; j < int(shop_.jobs.size()); ++j)
            done_[j / lanes][j % lanes] = done(end_, shop_.jobs[j]);
    }

    // From the longest paths through the moved operations, as they will be and as they were.
    float estimate(const ByJob& paths, const ByJob& old_paths) const {
        Vector sum{};
        for (int k = 0; k < vectors; ++k) {
            const Vector done = old_paths[k] >= done_[k] ? paths[k] : most(paths[k], done_[k]);
            sum += weight_[k] * most(done - due_[k], Vector{});
        }
        return sum[0] + sum[1] + sum[2] + sum[3];
    }

    void offer_later(int v) {
        int passes = most_passed;
        const Node& node = nodes_[v];
        ByJob passed, old_paths, paths;
        for (int k = 0; k < vectors; ++k)
            passed[k] = Vector{} + no_path, old_paths[k] = tails_[v][k] + start(v);
        float free = end_[node.before];
        bool is_tabu = false;
        for (int w = node.after; passes-- && w != size_ && is_held_up(w) && !may_lead(node.next, w);
             w = nodes_[w].after) {
            const Node& other = nodes_[w];
            free = std::max(free, ready(w)) + other.duration;
            const float end = std::max(free, ready(v)) + node.duration;
            for (int k = 0; k < vectors; ++k) {
                passed[k] = most(passed[k], tails_[other.next][k] + (free + other.wait));
                old_paths[k] = most(old_paths[k], tails_[w][k] + start(w));
                paths[k] =
                    most(passed[k],
                         most(tails_[other.after][k], tails_[node.next][k] + node.wait) + end);
            }
            is_tabu |= until(w, v) > now_;
            moves_.push_back({estimate(paths, old_paths), v, w, true, is_tabu});
        }
    }

    // Passing only one is the other's move.
    void offer_earlier(int v) {
        int passes = most_passed;
        const Node& node = nodes_[v];
        ByJob tail = tails_[node.after], passed, old_paths, paths;
        for (int k = 0; k < vectors; ++k)
            passed[k] = Vector{} + no_path, old_paths[k] = tails_[v][k] + start(v);
        bool is_tabu = false;
        for (int w = v; passes-- && is_held_up(w) && !may_lead(nodes_[w].before, node.previous);) {
            const Node& other = nodes_[w = nodes_[w].before];
            const float end = std::max(end_[other.before], ready(v)) + node.duration;
            for (int k = 0; k < vectors; ++k) {
                tail[k] = most(tail[k], tails_[other.next][k] + other.wait) + other.duration;
                passed[k] = most(passed[k], tail[k] + ready(w));
                old_paths[k] = most(old_paths[k], tails_[w][k] + start(w));
                paths[k] = most(passed[k], most(tail[k], tails_[node.next][k] + node.wait) + end);
            }
            is_tabu |= until(v, w) > now_;
            if (w != node.before)
                moves_.push_back({estimate(paths, old_paths), v, w, false, is_tabu});
        }
    }

    // The best that is allowed or gives a new best. If all are tabu, a random one.
    Move choose(double best) {
        Move chosen = moves_[random_.below(moves_.size())];
        const auto is_barred = [&](const Move& move) {
            return move.is_tabu && move.estimate >= best;
        };
        moves_.erase(std::remove_if(moves_.begin(), moves_.end(), is_barred), moves_.end());
        double lowest = 1e300;
        for (int timed = 0; timed < most_timed && !moves_.empty(); ++timed) {
            const auto by_estimate = [](const Move& a, const Move& b) {
                return a.estimate < b.estimate;
            };
            std::swap(*std::min_element(moves_.begin(), moves_.end(), by_estimate), moves_.back());
            const Move move = moves_.back();
            moves_.pop_back();
            if (move.estimate >= lowest) break;
            const int before = nodes_[move.operation].before, after = nodes_[move.operation].after;
            const double tardiness = try_out(move);
            relink(move.operation, before, after);
            if (tardiness < lowest && (!move.is_tabu || tardiness < best))
                lowest = tardiness, chosen = move;
        }
        return chosen;
    }

    void relink(int v, int before, int after) {
        link(nodes_[v].before, nodes_[v].after);
        link(before, v), link(v, after);
    }

    // Changes the machine's links, and leaves the new order and ends in the working memory.
    double try_out(const Move& move) {
        const int v = move.operation, w = move.passed, step = move.is_later ? 1 : -1;
        const int from = nodes_[v].place, to = nodes_[w].place;
        move.is_later ? relink(v, w, nodes_[w].after) : relink(v, nodes_[w].before, w);
        tried_order_ = order_, tried_end_ = end_;
        // All that must still follow it, or going back precede it, is carried along.
        carried_ = {v}, marked_[v] = true;
        int kept = from;
        for (int i = from + step; i != to + step; i += step) {
            const int u = order_[i];
            const Node& node = nodes_[u];
            marked_[u] = move.is_later ? marked_[node.before] | marked_[node.previous]
                                       : marked_[node.after] | marked_[std::min(node.next, size_)];
            if (marked_[u])
                carried_.push_back(u);
            else
                tried_order_[kept] = u, kept += step;
        }
        for (const int u : carried_) tried_order_[kept] = u, kept += step, marked_[u] = false;
        return time(tried_order_, std::min(from, to), tried_end_);
    }

    void make(const Move& move) {
        const int v = move.operation;
        const int ban = now_ + tenure + random_.below(spread);
        for (int w = v; w != move.passed;)
            move.is_later ? until(v, w = nodes_[w].after) = ban
                          : (w = nodes_[w].before, until(w, v) = ban);
        const auto [first, last] = std::minmax({nodes_[v].place, nodes_[move.passed].place});
        try_out(move);
        order_.swap(tried_order_), end_.swap(tried_end_);
        for (int i = first; i <= last; ++i) nodes_[order_[i]].place = i;
        update(last);
    }

    const Shop& shop_;
    Random& random_;
    const int size_;
    std::vector<Node> nodes_;
    std::vector<int> order_, tried_order_, carried_;
    std::vector<float> end_, tried_end_;
    std::vector<ByJob> tails_;  // from each one's start to each job's completion
    ByJob due_{}, weight_{}, done_{};
    std::vector<char> marked_;
    std::vector<int> until_;  // from when an operation may come before a job's again
    std::vector<Move> moves_;
    double tardiness_ = 0;
    int now_ = 0;
};

template <int vectors>
std::int64_t run(const Shop& shop, int* best, Value& value, std::int64_t iterations, double bound,
                 Random& random, Deadline& deadline, Incumbent& incumbent) {
    if constexpr (vectors < most_vectors)
        if (int(shop.jobs.size()) > vectors * lanes)
            return run<(vectors < 5 ? 5 : most_vectors)>(shop, best, value, iterations, bound,
                                                         random, deadline, incumbent);
    Search<vectors> search(shop, random);
    search.reset(best);
    std::vector<int> base = search.order(), lowest = base;
    double of_base = value.first, of_lowest = of_base;
    std::int64_t done = 0, improved_at = 0;
    for (; done < iterations && value.first > bound && !deadline.passed(); ++done) {
        if (done % 100 == 0) search.refresh_order();
        search.step(of_lowest);
        if (search.tardiness() < of_lowest) {
            of_lowest = search.tardiness(), lowest = search.order(), improved_at = done;
            if (of_lowest < value.first) {
                value = {of_lowest, search.makespan()};
                std::copy(lowest.begin(), lowest.end(), best);
                incumbent.offer(value.first);
            }
        } else if (done - improved_at >= patience) {
            const double left = 1 - std::max(deadline.share_spent(), 1.0 * done / iterations);
            if (of_lowest <= of_base * (1 - worse * left * std::log(random.uniform())))
                base = lowest, of_base = of_lowest;
            search.reset(base.data());
            search.shift_a_job();
            of_lowest = search.tardiness(), lowest = search.order(), improved_at = done;
        }
    }
    return done;
}

}  // namespace

bool suits_tardiness_search(const Shop& shop) {
    double horizon = 0;
    for (const Option& option : shop.options)
        horizon += option.duration + shop.operations[option.operation].wait;
    bool suits = shop.for_tardiness && shop.size() <= most_operations && !shop.has_breaks &&
                 !shop.has_setups && shop.options.size() == shop.operations.size() &&
                 shop.jobs.size() <= most_vectors * lanes;
    for (const Job& job : shop.jobs) suits &= job.parts.empty() && job.release + horizon < latest;
    return suits;
}

std::int64_t tardiness_search(const Shop& shop, int* best, Value& value, std::int64_t iterations,
                              double bound, Random& random, Deadline& deadline,
                              Incumbent& incumbent) {
    if (!suits_tardiness_search(shop)) throw std::invalid_argument("the shop does not suit it");
    return run<3>(shop, best, value, iterations, bound, random, deadline, incumbent);
}

}  // namespace jspga::general
