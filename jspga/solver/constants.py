"""The constants of the solver's Python. Those of its C++ are in kernels/general/constants.hpp.

docs/solver.md says which instances they were tuned on, and what each part of the search is worth.
"""

from typing import NamedTuple

from jspga.kernels.any_shop import Cooling
from jspga.model.objective import Objective


class Sweeps(NamedTuple):
    """The settings of annealing in sweeps, with which a search may begin."""

    share: float  # of the search
    cooling: Cooling
    reheated: float  # the temperature at which a child starts instead
    last_heat: float = 1  # a child's temperatures fall to this share as the budget is spent
    by_job: bool = False  # whether the sweeps keep a tail to each job
    recombines: bool = False  # whether they move whole jobs towards the father, again and again
    gives_up: bool = False  # whether they leave out some jobs, to make the rest punctual


class SweptSearch(NamedTuple):
    """A search that gives most of its time to sweeps."""

    sweeps: Sweeps
    iterations_a_pass: float  # for each operation. More gives fewer and longer searches.


class Cost(NamedTuple):
    """The rough seconds that a step takes. They only share out a budget, and never end a search."""

    fixed: float
    an_operation: float

    def seconds(self, operations: int) -> float:
        return self.fixed + self.an_operation * operations


def share_for_ties(objective: Objective) -> float:
    factors = objective.factors
    if factors.makespan or factors.tardiness or factors.flow_time:
        return SHARE_FOR_TIES * objective.has_job_costs
    return SHARE_FOR_MANY_TIES


# The population
FIRST_DISTANCE = 0.5  # that survivors keep, as a share of the first population's mean distance
SHARE_FOR_STARTS = 0.2  # of the budget, which the first schedules may take before their searches
LEAST_PASSES = 10  # over all operations, under which a search is of no use
SEARCHES_BY_ROOT_OF_PASSES = 8
GENERATIONS_A_MEMBER = 4.5
LARGEST_POPULATION = 100
SHARE_FOR_TIES = 0.02  # of the budget, where there are due dates
SHARE_FOR_MANY_TIES = 0.12  # where most jobs can be later at no cost
MOST_TIE_MOVES = 3000  # for each operation
TIES_COOLING = Cooling(hot=0.5, cold=0.02)

# What the steps cost
CLASSIC_TABU_MOVE = Cost(7e-7, 1.7e-9)
FORWARD_BACKWARD_ROUND = Cost(1e-4, 2.5e-7)
TABU_MOVE = Cost(2e-6, 1.5e-8)
ANNEALING_MOVE = Cost(5e-7, 5e-9)
JOINT_ANNEALING_MOVE = Cost(5e-7, 1e-8)
OPERATOR_MOVE = Cost(3e-7, 0)
DISPATCH = Cost(5e-5, 5e-7)
SLOWDOWN_IF_ALL_TIED = 15
SECONDS_A_TURN, SECONDS_A_SLICE_TURN = 4e-8, 3e-7  # of one operation in a sweep

# Classic shops
RELINKED = 0.3  # the share of the way from the mother to the father at which a child starts
BLENDED_BY_TIMES = 0.4  # the same, where a child is a mean of its parents' times
JOBS_FROM_THE_FATHER = 0.3  # their share, in a child that takes whole jobs
LEAST_SWEPT, LEAST_WIDE = 500, 25  # the operations of a swept shop, and the machines of a wide one
WIDE_SHOP = SweptSearch(
    Sweeps(share=0.95, cooling=Cooling(hot=0.3, cold=0.03), reheated=0.2), iterations_a_pass=100
)
SHOP_IN_STAGES = SweptSearch(
    Sweeps(share=0.75, cooling=Cooling(hot=0.4, cold=0.12), reheated=0.35, last_heat=0.25),
    iterations_a_pass=14,
)
STAGES_PASS = 3  # iterations a pass, in a shop in stages that is too small to be swept
IN_STAGES = 0.4  # the spread of the machines' places in a route. Two strict stages have over 0.5.
LEAST_FOR_FORWARD_BACKWARD = 1500  # operations, in a shop that is not in stages
MOST_ROUNDS, NEAR_THE_BOUND = 2000, 1.05  # at either of which those rounds end
AGAINST_LONG_OPERATIONS = 3, 7  # the range of what an operation's duration counts in those rounds
MOST_JOBS_A_MACHINE_IF_SQUARE = 4
WINDOW, WINDOW_A_MACHINE = 4000, 40  # operations; the larger of the two is searched at once
TENURE_ALONE, PATIENCE_ALONE = 2, 400_000  # for a tabu search with no population

# First schedules of real shops
MOST_FOR_RULES = 0.6  # of a search
PASSES_THAT_HALVE_IT = 300  # of annealing
SLICED_SPEED, SWEPT_SPEED = 4, 100  # For that share, a search counts as so many times as fast.
TRIES_ON_THE_RULE = 60  # after which ever more tries favour single jobs
JOBS_A_TRY = 3
USUAL_RULE = 0.3, -0.5, -0.6, -0.5, 0.8, 0, -0.45, 0  # where the logarithms of the factors start
RULE_STEP = 0.6  # by which the logarithm of a factor changes in a try
NOISE = 2  # the deviation of a random favour to each job, in half of the first schedules

# Searches in real shops
BLENDED = 0.45  # the share of the way from the mother to the father at which a child starts
REHEATED = 0.8  # a child's first temperature, as a share of a first schedule's
ANNEALING_PASS, TABU_PASS, SWEPT_TABU_PASS = 300, 30, 15
MAKESPAN_COOLING = Cooling(hot=1.2, cold=0.05)
TARDINESS_COOLING = Cooling(hot=1.7, cold=0.2)
MOST_COOLER = 2  # with so many options an operation or more, tardiness needs so much less heat
MOST_BY_JOB = 500  # operations, up to which sweeps pay for keeping a tail to each job
POLISHING = 2  # the first temperature of annealing after sweeps for tardiness, over its last
MAKESPAN_SWEEPS = Sweeps(
    share=0.6, cooling=Cooling(hot=0.3, cold=0.05), reheated=0.2, last_heat=0.35
)
LARGE_SHOP = SweptSearch(
    Sweeps(share=0.8, cooling=Cooling(hot=0.8, cold=0.022), reheated=0.27), iterations_a_pass=15
)
SLICES_AFTER_SWEEPS = 0.35  # the share of their usual first temperature with which slices follow
# A good choice of machines takes long to find again, so it is not broken up by recombining.
SMALL_WITH_CHOICE = SweptSearch(
    Sweeps(share=0.9, cooling=Cooling(hot=0.8, cold=0.08), reheated=0.5, by_job=True),
    iterations_a_pass=30,
)
SMALL_SHOP = SweptSearch(
    Sweeps(
        share=0.97, cooling=Cooling(hot=0.6, cold=0.12), reheated=0.25, by_job=True, recombines=True
    ),
    iterations_a_pass=0.1,
)

GIVING_UP = SweptSearch(
    Sweeps(share=0.97, cooling=Cooling(hot=0.25, cold=0.12), reheated=0.25, gives_up=True),
    iterations_a_pass=1000,
)

# Slice sweeps, which take turns with annealing. jspga/solver/slices.py explains the backlog.
SWEEPS_A_STAGE, SLICE_STAGES = 350, (4, 100)  # and the fewest and the most stages
SLICED_PASS = 0.4  # times the operations, since a large shop gains more by long searches
SLICES = Cooling(hot=0.45, cold=0.06)  # times the root of the backlog
USUAL_SWEEPS, HEAT_BY_SWEEPS = 3000, 0.3  # The heat grows with this power of a search's sweeps.
SWEEPS = 100, 10_000  # the fewest and the most that count
BACKLOGS = 0.05, 9  # the least and the most that count
ANNEALED = 0.03, 0.6  # the least and the most of a stage
HALF_ANNEALED = 1400  # operations, at which a backlog of 1 gives a share midway between those
MAKESPAN_SLICES, ANNEALED_FOR_THE_MAKESPAN = Cooling(hot=0.05, cold=0.005), 0.3

# Surrogates for the other objectives
TARDY_SPAN = 10  # mean durations of lateness, over which the cost of being tardy is spread
HOPED_FOR = 0.6  # the share of the tardy jobs that a search's first stage does not give up
UNDER_THE_WORST = 0.9  # the share of the largest tardiness from which a job's counts
MAKESPAN_AT_STAKE = 0.05  # the share of it that is lost if the sweeps do not see it
STAGES = 8  # of a search, each with its own surrogate, where that depends on the plan
SWEPT_WITH_OTHER_TERMS = 0.7  # of what is left of a search, at most, if a surrogate is not exact

# Shops with operators
OPERATOR_PASS = 30
OPERATOR_COOLING, OPERATOR_REHEATED = Cooling(hot=0.3, cold=0.03), 0.1
PROBE = 2000  # iterations of tabu search, which show whether operators are often short
SELDOM_SHORT = 1.15  # times the makespan that the same order has with no lack of operators
TABU_WITHOUT_OPERATORS = 0.6  # of a search, where they are seldom short
OPERATOR_MOVES_A_TABU_MOVE = 4

# Shops in which most steps block or have a longest wait. An iteration is the insertion of a job.
LEAST_DISPATCHED = 500  # operations, from which a dispatching rule gives such a shop its starts
LEAST_TIED = 0.25  # the share of such steps, from which whole jobs are inserted
MOST_STEPS_INSERTED = 500  # of one job
MOST_SETUPS_LISTED = 2_000_000  # the machines, times the square of the families
INSERTION, SECONDS_A_SLACK = Cost(3e-6, 5e-8), 4e-10
INSERTION_PASS = 10
INSERTION_COOLING = Cooling(hot=0.65, cold=0.23)
INSERTION_REHEATED = 0.75  # a child's first temperature, as a share of a first schedule's
STAYS_A_WINDOW = 2  # the window's nodes, over those of as many jobs as there are machines
INSERTION_WINDOW = 200, 2000  # the fewest and the most nodes in it
