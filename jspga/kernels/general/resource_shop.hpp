// A shop with people and tools, overlapping steps, ovens or pins.
#pragma once

#include "../common/shop.hpp"

namespace jspga::general {

constexpr int most_needs = 16;

// People or tools that are alike in hours and skills, so that it does not matter which one works.
struct Pool {
    int first, size;  // of its members
    int calendar;
};

struct Need {
    Time length;  // or `never`, for one that lasts to the end
    int operation;
    int first_able, able;  // the pools that can meet it
};

// What an operation has beyond its options.
struct Terms {
    Time earliest, pin;  // `pin` is its start, or none
    Time passes_after;   // the work after which the next step may start, or none
    Time behind;         // the least by which it ends after the step before it, or none
    Time follows;        // for a job's first step: when a step that had begun earlier is done
    Time size;
    int family;             // by which it shares a load
    int first_need, needs;  // the longest comes first
};

// A plan's *choices* are one array. It has for each operation whether that joins the load of the
// one before it in the sequence, and then for each need a pool. An operation's pools are its
// *team*.
struct ResourceShop : Shop {
    std::vector<Terms> terms;  // by operation
    std::vector<Need> needs;
    std::vector<int> able;
    std::vector<Pool> pools;
    std::vector<Calendar> calendars;  // no two alike
    std::vector<int> calendar_of;     // by machine
    std::vector<Time> capacity;       // by machine; 0 unless it is an oven
    std::vector<int> first_choices;   // which give each operation a team that it can have
    int members = 0;
    Time last_listed = 0;  // from here on, every calendar only repeats
    bool has_ovens = false, has_choice_of_pools = false;

    int team_at(int v) const { return size() + terms[v].first_need; }

    // Whether the pool has a member left for one of an operation's needs.
    bool has_spare(int v, const int* team, int need, int pool) const {
        int taken = 0;
        for (int k = 0; k < terms[v].needs; ++k) taken += k != need && team[k] == pool;
        return taken < pools[pool].size;
    }
    bool can_meet(int need, int pool) const {
        const int *first = &able[needs[need].first_able], *end = first + needs[need].able;
        return std::find(first, end, pool) != end;
    }
};

// The objective of a plan that misses a pin is this, times the ticks by which it does.
constexpr double infeasible = 1e100;

}  // namespace jspga::general
