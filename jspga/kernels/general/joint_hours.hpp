// The time in which a machine and a team all work, found by going from break to break.
#pragma once

#include "resource_shop.hpp"

namespace jspga::general {

class JointHours {
public:
    explicit JointHours(const ResourceShop& shop) : shop_(shop), recent_(shop.calendars.size()) {}

    void join(int machine, const int* team, int needs) {
        joined_[0] = shop_.calendar_of[machine];
        for (int k = 0; k < needs; ++k) joined_[k + 1] = shop_.pools[team[k]].calendar;
        count_ = needs + 1, never_met_ = false;
    }
    // From now on, only so many of the team's first pools count.
    void keep(int needs) { count_ = needs + 1; }
    // Whether they had no more time in common. The answers have then left the breaks out.
    bool never_met() const { return never_met_; }

    // The first stretch without a break that ends after this moment.
    Calendar::Span open_from(Time moment) {
        Calendar::Span open{-never, never};
        for (int i = 0, agreed = 0, left = most_breaks_in_vain; agreed < count_;) {
            const Calendar::Span own = span_of(joined_[i], moment);
            if (own.opens > moment) {
                if (moment > shop_.last_listed && --left == 0)
                    return never_met_ = true, Calendar::Span{-never, never};
                open = own, moment = own.opens, agreed = 1;
            } else {
                open = {larger(open.opens, own.opens), smaller(open.closes, own.closes)}, ++agreed;
            }
            i = i + 1 == count_ ? 0 : i + 1;
        }
        return open;
    }

    Time finish(Time moment, Time work) {
        while (work) {
            const Calendar::Span open = open_from(moment);
            moment = larger(moment, open.opens);
            const Time step = smaller(work, open.closes - moment);
            moment += step, work -= step;
        }
        return moment;
    }

private:
    static constexpr int most_breaks_in_vain = 400;

    struct Recent {
        Calendar::Span span{0, 0};
        Time from = 0;  // it answers for the moments from here until it closes
        int window = 0;
    };

    Calendar::Span span_of(int calendar, Time moment) {
        Recent& recent = recent_[calendar];
        if (moment < recent.from || moment >= recent.span.closes) {
            recent.span = shop_.calendars[calendar].open_from(moment, recent.window);
            recent.from = smaller(moment, recent.span.opens);
        }
        return recent.span;
    }

    const ResourceShop& shop_;
    std::vector<Recent> recent_;  // by calendar
    int joined_[most_needs + 1], count_ = 0;
    bool never_met_ = false;
};

}  // namespace jspga::general
