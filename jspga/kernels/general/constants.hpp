// The constants of the searches in this folder. Those of the solver's Python are in
// jspga/solver/constants.py. Lengths of time are in mean durations, unless a comment says
// otherwise.
#pragma once

#include <cstddef>

namespace jspga::general {

namespace dispatching {
constexpr std::size_t most_weighed = 2000;  // of a queue, so that a huge shop's cost stays linear
constexpr double for_crossing_a_pin = 1e18, for_a_dead_end = 1e9;
constexpr std::size_t most_kinds_foreseen = 24;  // on a machine with forbidden set-ups
constexpr double wait_for_a_load = 0.2;  // the share of its duration that a load waits to be filled
}  // namespace dispatching

namespace annealing {
constexpr int moves_at_one_temperature = 64;
// What an objective at its bound weighs against the measure for ties, which is then searched for.
constexpr double to_keep = 10;
// The makespan is pressed down by a cost on each job that ends after a date just under the best.
constexpr double under_the_best = 0.2, for_overrunning = 2;
// A tardy job's cost has a share that comes at once. Half of the rest comes with this lateness.
constexpr double share_at_once = 0.3, lateness_for_half = 4;
// These terms need so much of the heat that the tardiness does.
constexpr double heat_of_maxima = 0.3, heat_of_tardy_jobs = 0.07, heat_of_setups = 0.2;
constexpr double under_the_worst =
    0.95;                         // the share of the largest tardiness from which one counts
constexpr int tries_to_wait = 8;  // for each early job, before the search
// While a limit is broken, each tick of that costs ever more. At the most, it starts low again.
constexpr double penalty_growth = 1.01, most_penalty = 1e12;
// While none is, a tick costs the square of the operations over this. So only a small shop gives up
// a limit for a while, since a large one would not find back.
constexpr double size_of_unit_penalty = 25;
constexpr int most_tidied_in_vain = 20;  // since each such try costs a whole timing
}  // namespace annealing

namespace ties {
// In one timing, a step is delayed so often at most, and so often with no gain if there are breaks.
constexpr int most_delays = 24, most_delays_in_vain = 8;
// A move is given up once it has gone back over as many operations as the shop has, and these.
constexpr int most_taken_back_beyond_all = 500;
constexpr int most_tries_in_gaps = 300;  // after which tied steps go behind all others
}  // namespace ties

// An operation's distance from its old slot. A move of `halfway` counts half of the most.
namespace nearness {
constexpr double for_a_later_start = 1, for_another_machine = 1.5, for_another_team = 0.5;
constexpr double halfway = 10, share_if_early = 0.3, for_a_late_newcomer = 0.001;
}  // namespace nearness

// Each `to_` is the chance of a move or of a variant of one, where that applies.
namespace moves {
constexpr std::size_t most_shifts = 64;
constexpr int draws_for_one_that_matters = 10;
constexpr double to_go_a_step_further = 0.4, to_leave_one_that_is_not_held_up = 0.7;
constexpr double to_make_room = 0.5, to_make_room_on_another_machine = 0.1;
constexpr double to_move_a_job = 0.1, least_job_shift = 5, job_shift_exponent = -0.7;
constexpr double to_change_machine = 0.5;
// On another machine, the operation starts so much earlier or later, or so long before it is ready.
constexpr double most_earlier = 3, most_later = 0.5, before_ready = 0.3;
constexpr double to_go_by_family = 0.3, to_take_a_batch_to_another_machine = 0.3;
constexpr int most_in_a_batch = 12, places_a_machine_to_a_family = 15;
constexpr double to_make_room_towards_old = 0.3, to_take_back_a_job = 0.3;

constexpr double to_pick_teams = 0.7, to_repair_teams = 0.7, to_pick_all_teams = 0.1;
constexpr int most_teams_picked = 40;
constexpr double to_change_the_holder = 0.5, to_give_either_another_pool = 0.3;
constexpr double to_change_pool = 0.1, to_shift_a_little = 0.1, little_shift = 1.5;
constexpr double to_carry_loads = 0.7, to_change_load = 0.6, to_join_a_load = 0.75;
constexpr double to_split_a_load = 0.3, to_merge_loads = 0.3;
constexpr int places_a_machine_to_a_load = 40;

constexpr double to_shift_tied_steps = 0.3, tied_shift = 1, to_change_their_machines = 0.3;
constexpr double to_change_staffing = 0.05, to_change_the_wanted_end = 0.3;
}  // namespace moves

namespace sweeping {
constexpr int most_passed = 12;
constexpr double share_of_long_moves = 0.35, chance_for_another_family = 0.3;

// These say how a move is judged. Without lanes, a tick by which its longest path grows costs 1.
struct Judging {
    double pull;  // a target is so many temperatures before the job's completion, or the makespan,
    double weight_power;  // times the job's weight to this power, so that the heavy gain
    double squares;       // the cost of an excess squared, over the mean duration
    double work, setups;  // the cost of a tick of further work on another machine, and of set-ups
};
constexpr Judging for_the_classic_makespan{26, 0, 0.24, 0, 0};  // with no choice, and no set-ups
constexpr Judging for_the_makespan{40, 0, 0.03, 2, 0.3};
constexpr Judging for_tardiness{13, 0.45, 0.7, 0.4, 0.18};
constexpr Judging with_lanes{1.5, 0, 0, 0.3, 0.18};  // which have the jobs' weights themselves
// The logarithm of a weight over the weights' geometric mean counts up to this, either way.
constexpr double most_above = 2;
// With lanes the worst excess counts so much. It alone sees the slack of punctual jobs, by which
// machines are best chosen.
constexpr double for_the_worst = 0.1, for_the_worst_with_choice = 1;
// For the makespan, work has the full price only on a machine that is never idle. The busiest
// machine's price is the full one times this power of the share of the time for which it works.
constexpr double load_power = 10;
// Another machine's price falls by a factor of e for each such share by which its load is less.
constexpr double price_step = 0.04;
constexpr double share_of_the_newest = 0.05;  // in the running mean of a price
// An operation with a limit aims at a moment before it. That margin grows by so many pulls with
// each sweep that breaks the limit, and else shrinks by this factor.
constexpr double margin_step = 0.2, margin_kept = 0.98;
}  // namespace sweeping

namespace slicing {
constexpr std::size_t most_windows = 1 << 19;  // of working time, in all clocks together
constexpr int rounds_between_valuations = 16;
// The prices of moves are accepted at so many times the temperature of the slices.
constexpr double heat_of_prices = 3, heat_for_the_makespan = 20;
// These are the prices of a tick: of set-ups or longer work, of idle time, and of an oven's time.
constexpr double for_work = 0.6, for_idling = 0.3, for_an_oven = 0.3;
// A late job of mean weight has this urgency. A change of machine counts it so many times.
constexpr double for_a_late_job = 2.7, for_a_delay_elsewhere = 2;
constexpr std::size_t most_passed = 8, most_loads_passed = 2;
constexpr double least_room = 0.3;  // that the passed loads must leave, for the search to go on
constexpr int most_members_asked = 8, tries_to_exchange_members = 2;
constexpr double to_regroup = 0.7, to_split_a_load = 0.2, to_merge_loads = 0.2;
}  // namespace slicing

namespace recombining {
constexpr int rounds = 5;                      // of two sweeps, for each child
constexpr double share_from_the_father = 0.3;  // of the jobs, in the first child
constexpr double one_more_job = 0.55, share_shifted = 0.25, share_advanced = 0.6;  // in later ones
constexpr double longest_delay = 0.35;  // of the time from the first start to the last end
constexpr double worse = 0.005;  // the share of the tardiness that a step may lose, on average
}  // namespace recombining

namespace giving_up {
// A mean weight that is given up costs 1. So does a lateness of a mean duration, times this factor.
constexpr double for_lateness = 1, hot = 0.3, cold = 0.2;
constexpr double to_take_back = 0.5, to_take_back_another = 0.25;
constexpr double to_give_up = 0.4, to_move_another = 0.4;
constexpr int rounds = 3, most_tries = 4;  // A try has so many rounds of two sweeps.
constexpr double share_that_stays = 0.5;   // of the lateness, at the least, after further tries
constexpr int most_by_job = 500;           // operations
}  // namespace giving_up

namespace tabu_moves {
constexpr int most_passed = 24, most_on_the_path = 150;
constexpr int late_jobs_looked_at = 3, most_timed = 24;  // in an iteration with exact values
// A move stays tabu for the least tenure, and a random part of the spread that grows with the path.
constexpr int least_tenure = 3, tenure_spread = 7, path_for_one_more = 10;
constexpr int sorted_every = 200;  // iterations
constexpr int patience = 5000;     // iterations with no new best, before it goes back there
}  // namespace tabu_moves

namespace operators {
constexpr int window_for_each_operator = 4;
constexpr double to_pass_on_its_machine = 0.9;
// The cost also counts by how much other paths pass a date just before the makespan, so that a move
// which shortens one of several critical paths is a gain.
constexpr float lead = 0.7f, path_weight = 0.3f, crew_weight = 0.8f;
}  // namespace operators

}  // namespace jspga::general
