"""Works out an episode's features and masks from their definitions, afresh at each step."""

import random
from decimal import Decimal
from typing import NamedTuple

import jspga


class Times(NamedTuple):
    machine: int
    duration: Decimal
    setup: Decimal
    start: Decimal

    @property
    def end(self):
        return self.start + self.duration


class PlainEpisode:
    def __init__(self, shop, candidates):
        self.shop, self.candidates, self.placed = shop, candidates, {}

    def left(self, job):
        return [op for op in self.shop.jobs[job] if op not in self.placed]

    def on(self, machine):
        return [(op, times) for op, times in self.placed.items() if times.machine == machine]

    def free(self, machine):
        return max((times.end for _, times in self.on(machine)), default=0)

    def ready(self, job):
        ends = (self.placed[op].end for op in self.shop.jobs[job] if op in self.placed)
        return max([self.shop.releases[job], *ends])

    def options(self):
        """Give the times of each job's next operation on each of its machines."""
        found, families = {}, self.shop.families
        for op in (self.left(job)[0] for job in range(len(self.shop.jobs)) if self.left(job)):
            for machine, duration in self.shop.options(op).items():
                keys = [
                    (machine, families[u.number], families[op.number]) for u, _ in self.on(machine)
                ]
                setup = self.shop.setups.get(keys[-1], 0) if keys else 0
                start = max(self.ready(op.job), self.free(machine) + setup)
                found[op.job, machine] = Times(machine, duration, setup, start)
        return found

    def allowed(self):
        options = self.options()
        if self.candidates == "any" or not options:
            return list(options)
        if self.candidates == "non-delay":
            now = min(times.start for times in options.values())
            return [key for key, times in options.items() if times.start == now]
        first = min(options.values(), key=lambda own: (own.end, own.duration == 0, own.machine))
        rivals = {key: own for key, own in options.items() if own.machine == first.machine}
        return [
            key
            for key, own in rivals.items()
            if own.start < first.end or own == first._replace(setup=own.setup)
        ]

    def place(self, job, machine):
        self.placed[self.left(job)[0]] = self.options()[job, machine]

    def machine(self, machine):
        left = [op for op in self.shop.operations if op not in self.placed]
        durations = [
            self.shop.options(op)[machine] for op in left if machine in self.shop.options(op)
        ]
        queue = [times.duration for times in self.options().values() if times.machine == machine]
        busy = sum(times.setup + times.duration for _, times in self.on(machine))
        return dict(
            free=self.free(machine),
            idle_time=self.free(machine) - busy,
            work_remaining=sum(durations),
            operations_remaining=len(durations),
            queue_length=len(queue),
            queue_work=sum(queue),
        )

    def described(self, job):
        """Give the times of the option that a job's features describe."""
        own = {key: times for key, times in self.options().items() if key[0] == job}
        return own[min(own, key=lambda key: (key not in self.allowed(), own[key].end, key))]

    def job(self, job):
        left, times, due = self.left(job), self.described(job), self.shop.dues[job]
        work, here = sum(op.duration for op in left), self.machine(times.machine)
        after = self.machine(left[1].machine) if left[1:] else dict.fromkeys(here, 0)
        shared = "free", "work_remaining", "queue_work"
        return dict(
            duration=times.duration,
            setup=times.setup,
            ready=self.ready(job),
            earliest_start=times.start,
            delay=times.start - min(own.start for own in self.options().values()),
            work_remaining=work,
            operations_remaining=len(left),
            next_duration=left[1].duration if left[1:] else 0,
            release=self.shop.releases[job],
            has_due_date=due is not None,
            due=due or 0,
            weight=self.shop.weights[job],
            slack=0 if due is None else due - times.start - work,
            **{f"machine_{key}": here[key] for key in shared},
            **{f"next_machine_{key}": after[key] for key in shared},
        )


def random_shop(seed):
    """Make a small shop with any mix of what episodes take, and with many ties and zeros."""
    rng = random.Random(seed)
    is_flexible, has_setups, has_dates, has_decimals = (rng.random() < 0.5 for _ in range(4))
    machines = [f"M{number}" for number in range(rng.randint(1, 4))]

    def time(most):
        return Decimal(rng.randint(0, most)) / 10 if has_decimals else rng.randint(0, most)

    def operation():
        able = rng.sample(machines, rng.randint(1, len(machines)) if is_flexible else 1)
        return {"on": {name: time(5) for name in able}, "family": rng.choice("abc")}

    jobs = [
        {"name": f"J{job}", "operations": [operation() for _ in range(rng.randint(1, 4))]}
        for job in range(rng.randint(1, 5))
    ]
    for job in jobs if has_dates else ():
        job |= {"release": time(6), "weight": time(20) + 1}
        job |= {"due": time(15)} if job is jobs[0] or rng.random() < 0.7 else {}
    pairs = [(m, a, b) for m in machines for a in "abc" for b in "abc" if a != b and has_setups]
    setups = [{"machine": m, "from": a, "to": b, "time": time(3)} for m, a, b in pairs]
    dated = ["tardiness", "max_tardiness", "tardy_jobs", {"makespan": 0.5, "tardiness": 2}]
    objective = rng.choice(["makespan", "flow_time", *dated * has_dates])
    named = [{"name": name} for name in machines]
    return jspga.Instance(jobs, f"shop{seed}", machines=named, setups=setups, objective=objective)
