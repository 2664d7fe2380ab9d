// Some operations in a row at a machine's frontier, and the excesses of the paths through them.
#pragma once

#include <cmath>

#include "frontier.hpp"

namespace jspga::general {

struct Excess {
    Time worst = -never;
    double squares = 0;  // the sum over the paths that leave the row and miss their targets
    Lanes by_lane{no_path};

    friend Excess together(const Excess& a, const Excess& b) {
        return {larger(a.worst, b.worst), a.squares + b.squares, larger(a.by_lane, b.by_lane)};
    }
};

template <class Schedule, int way>
class Row {
    using Node = typename Schedule::Node;

public:
    Row(const Schedule& schedule, int machine)
        : schedule_(schedule),
          machine_(machine),
          last_(&schedule.last(machine)),
          end_(last_->side[way].end) {
        if (Schedule::has_lanes && way == backward) offsets_ = schedule.offsets(*last_);
    }

    Row& add(const Node& node) {
        const Time setup = schedule_.template setup<way>(machine_, *last_, node);
        const Time free = end_ + setup, in = node.side[way].in;
        end_ = larger(free, in) + node.duration;
        if (Schedule::has_lanes) {
            const Lanes& in_its_job = schedule_.offsets_after(node);
            offsets_ = way == forward ? in_its_job : joined(free, offsets_, in, in_its_job);
        }
        count_path(end_ + node.side[!way].in);
        work += setup + node.duration, last_ = &node;
        return *this;
    }
    Row& until(const Node& next) {
        const Time setup = schedule_.template setup<way>(machine_, *last_, next);
        if (Schedule::has_lanes && way == forward) offsets_ = schedule_.offsets(next);
        count_path(end_ + setup + next.side[!way].end);
        work += setup;
        return *this;
    }

    Excess excess;
    Time work = 0;

private:
    void count_path(Time its_excess) {
        excess.worst = larger(excess.worst, its_excess);
        if (Schedule::has_lanes)
            excess.by_lane = larger(excess.by_lane, offsets_ + its_excess);
        else
            excess.squares += std::pow(larger<Time>(its_excess, 0), 2);
    }

    const Schedule& schedule_;
    int machine_;
    const Node* last_;
    Time end_;
    Lanes offsets_{};  // of the tail on which the latest path leaves
};

}  // namespace jspga::general
