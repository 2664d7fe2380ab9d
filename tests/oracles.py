"""Small random shops, and brute force straight from the definitions. It uses no code of jspga."""

from itertools import combinations, pairwise, permutations, product

from hypothesis import strategies as st

AWKWARD_NAMES = [
    "=1+1",
    "<b>",
    "a_b$",
    "$x^2$",
    "旋盤",
    "'=x",
    "-3",
    'say "a;b"',
    "_low",
    "007",
    "#N/A",
]
SHORT = st.integers(0, 4)


@st.composite
def shops(draw, jobs=3, steps=3, machines=3, operations=None, durations=SHORT):
    """Jobs of unequal length that revisit machines, with many ties and zero durations."""
    operation = st.tuples(st.integers(0, draw(st.integers(1, machines)) - 1), durations)
    shop = draw(
        st.lists(st.lists(operation, min_size=1, max_size=steps), min_size=1, max_size=jobs)
    )
    while operations and sum(map(len, shop)) > operations:
        longest = max(shop, key=len)
        longest.pop()
        shop = [job for job in shop if job]
    return shop


def steps_of(shop):
    return [(j, k) for j, job in enumerate(shop) for k in range(len(job))]


def makespan(shop, starts):
    return max(starts[j][k] + shop[j][k][1] for j, k in steps_of(shop))


def is_feasible(shop, starts):
    def end(j, k):
        return starts[j][k] + shop[j][k][1]

    in_order = all(starts[j][k] >= (end(j, k - 1) if k else 0) for j, k in steps_of(shop))
    return in_order and all(
        end(a, b) <= starts[c][d] or end(c, d) <= starts[a][b]
        for (a, b), (c, d) in combinations(steps_of(shop), 2)
        if shop[a][b][0] == shop[c][d][0]
    )


def is_active(shop, starts):
    """No operation can be moved to any earlier time while the others stay."""
    for j, k in steps_of(shop):
        for earlier in range(starts[j][k]):
            moved = [list(row) for row in starts]
            moved[j][k] = earlier
            if is_feasible(shop, moved):
                return False
    return is_feasible(shop, starts)


def earliest_starts(shop, orders):
    """For the given order of (job, step) on each machine. None if the orders make a cycle."""
    before = {step: [(step[0], step[1] - 1)] if step[1] else [] for step in steps_of(shop)}
    for order in orders:
        for first, second in pairwise(order):
            before[second].append(first)
    start = {}
    while len(start) < len(before):
        ready = [s for s in before if s not in start and all(p in start for p in before[s])]
        if not ready:
            return None
        for step in ready:
            start[step] = max((start[j, k] + shop[j][k][1] for j, k in before[step]), default=0)
    return tuple(tuple(start[j, k] for k in range(len(job))) for j, job in enumerate(shop))


def semi_active_schedules(shop):
    queues = {}
    for j, k in steps_of(shop):
        queues.setdefault(shop[j][k][0], []).append((j, k))
    every_order = product(*map(permutations, queues.values()))
    return {earliest_starts(shop, orders) for orders in every_order} - {None}


def optimum(shop):
    return min(makespan(shop, starts) for starts in semi_active_schedules(shop))
