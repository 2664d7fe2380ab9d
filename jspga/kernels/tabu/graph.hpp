// A schedule as a disjunctive graph: each operation follows one in its job and one on its machine.
#pragma once

#include <cstdint>
#include <vector>

namespace jspga::tabu {

using Time = std::int64_t;

// Nodes are numbered job after job, with a gap before and after each job. So node - 1 and node + 1
// are always its neighbours in the job, and a gap stands for "none", with all its times 0.
using Node = std::int32_t;
constexpr Node none = 0;

struct Shop {
    // By operation number, which runs job after job without gaps.
    Shop(const std::vector<std::int32_t>& job_of, const std::vector<std::int32_t>& machine_of,
         const std::vector<Time>& duration_of);

    int operations = 0, jobs = 0, machines = 0, nodes = 0, longest_queue = 0;
    std::vector<Node> node;               // by operation
    std::vector<Node> first;              // by job
    std::vector<std::int32_t> operation;  // by node; -1 in a gap
    std::vector<std::int32_t> machine;    // by node
    std::vector<std::int32_t> seat;       // by node: which of its machine's operations it is
    std::vector<Time> duration;           // by node
};

// Keeps a topological order of the nodes, and mends it after a move only between the two nodes
// involved. Heads can then change only from there on, and tails only up to there.
class Graph {
public:
    // `sequence` lists all operations, each after those before it in its job. That gives every
    // machine an order, and there can be no cycle.
    Graph(const Shop& shop, const std::int32_t* sequence);

    const Shop& shop() const { return shop_; }
    const std::vector<Node>& order() const { return order_; }
    void set_order(const std::vector<Node>& order);  // which differs only where the focus is

    Node before(Node v) const { return before_[v]; }  // on its machine
    Node after(Node v) const { return after_[v]; }

    // The longest paths to and from a node, both with its own duration. Valid after update().
    Time end(Node v) const { return end_[v]; }
    Time tail(Node v) const { return tail_[v]; }
    Time makespan() const { return makespan_; }
    void update();

    // From now on only these places of the order may change, and only their times are kept up. The
    // makespan is then that of the paths through them. Earlier heads and later tails cannot change.
    void focus(int from, int to);
    bool is_whole() const { return to_ - from_ == shop_.operations; }
    bool in_focus(Node v) const { return place_[v] < to_; }  // for one that follows one that is

    // Calls visit(node, length) for each node at which a longest path may come into focus.
    template <class Visit>
    void for_each_entry(Visit visit) const {
        for (const Node v : job_entries_) visit(v, end_[v - 1] + tail_[v]);
        for (const Node u : machine_entries_) visit(after_[u], end_[u] + tail_[after_[u]]);
    }

    // u is earlier than v on their machine. Move u to just after v, or v to just before u.
    // Neither may be called if it would make a cycle.
    void delay(Node u, Node v);
    void advance(Node u, Node v);

    // False only if no path leads from a to b. It holds for zero durations and for a == b, where
    // the textbook condition does not. Valid after update().
    bool may_lead(Node a, Node b) const {
        return (place_[a] <= place_[b]) & (a == b || (end_[a] <= end_[b] - shop_.duration[b] &&
                                                      tail_[b] <= tail_[a] - shop_.duration[a]));
    }
    // The exact answer to whether u and the next on its machine can swap, from the order alone.
    bool can_swap(Node u);

    // Sort the order by end time. Neighbours in it are then independent, and update() is faster.
    void refresh_order();

private:
    void unlink(Node v);
    void link(Node previous, Node v, Node next);
    template <int direction>
    void carry(Node moved, Node past, const Node* machine_side);

    const Shop& shop_;
    std::vector<Node> order_, before_, after_, carried_;
    std::vector<std::int32_t> place_;  // by node: its index in order_
    std::vector<char> marked_;
    std::vector<Time> end_, tail_;
    std::vector<Node> job_entries_, machine_entries_;  // a job's first, and a machine's last before
    int from_ = 0, to_;
    int first_changed_ = 0, last_changed_ = 0;
    Time makespan_ = 0;
};

}  // namespace jspga::tabu
