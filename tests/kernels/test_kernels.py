"""Every path of the C++ against plain Python."""

from unittest.mock import patch

import numpy as np
import oracles
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

import jspga
from jspga import Instance
from jspga.ga.chromosomes import random_chromosomes
from jspga.ga.evaluation import kernels_for
from jspga.kernels import batch
from jspga.model.giffler_thompson import force

REPAIRS = st.sampled_from(["swap", "shift"])
SEEDS = st.integers(0, 1000)
# Up to, around and beyond what lanes of 16 and of 32 bits can hold.
DURATIONS = st.sampled_from([3, 99, 2500, 17_000, 10**8, 2**30, 10**12]).map(
    lambda longest: st.integers(0, longest)
)
SHOPS = DURATIONS.flatmap(lambda d: oracles.shops(jobs=9, steps=6, machines=5, durations=d))


def kernel(instance, path):
    return batch.Forcing(kernels_for(instance), path)


def assert_all_paths_force_as_python_does(instance, genes, repair):
    expected = [force(instance, row, repair) for row in genes.tolist()]
    for path in batch.PATHS:
        forcing = kernel(instance, path)
        forced, makespans = forcing(genes, repair)
        assert forced.tolist() == [chromosome for chromosome, _ in expected], path
        assert makespans.tolist() == [schedule.makespan for _, schedule in expected], path
        starts = [start for job in expected[0][1].starts for start in job]
        assert kernels_for(instance).starts(forced)[0].tolist() == starts


@given(SHOPS, REPAIRS, st.sampled_from([1, 2, 7, 17, 33, 70]), SEEDS)
@settings(max_examples=200)
def test_forcing_on_random_shops(shop, repair, count, seed):
    instance = Instance(shop)
    genes = random_chromosomes(instance, count, np.random.default_rng(seed))
    assert_all_paths_force_as_python_does(instance, genes, repair)


@pytest.mark.parametrize("repair", ["swap", "shift"])
@pytest.mark.parametrize(("name", "count"), [("ft10", 70), ("orb07", 70), ("ta21", 9), ("la31", 9)])
def test_forcing_on_classic_shops(name, count, repair):
    instance = jspga.read_instance(name)
    genes = random_chromosomes(instance, count, np.random.default_rng(1))
    assert_all_paths_force_as_python_does(instance, genes, repair)


@given(DURATIONS.flatmap(lambda d: oracles.shops(steps=4, durations=d)), REPAIRS, SEEDS)
@settings(max_examples=25)
def test_forcing_with_many_equal_jobs(shop, repair, seed):
    instance = Instance((shop * 120)[:120])
    genes = random_chromosomes(instance, 2, np.random.default_rng(seed))
    assert_all_paths_force_as_python_does(instance, genes, repair)


@pytest.mark.parametrize("repair", ["swap", "shift"])
@pytest.mark.parametrize("machines", [1, 4, 70])
@pytest.mark.parametrize("longest", [1, 9])
def test_forcing_with_hundreds_of_jobs(repair, machines, longest):
    rng = np.random.default_rng(2)
    shop = [
        rng.integers(0, [machines, 1 + longest], (rng.integers(1, 4), 2)).tolist()
        for _ in range(200)
    ]
    instance = Instance(shop)
    assert_all_paths_force_as_python_does(instance, random_chromosomes(instance, 3, rng), repair)


@given(oracles.shops(jobs=4, steps=4), REPAIRS, SEEDS)
def test_forcing_gives_an_active_schedule_and_then_leaves_it_alone(shop, repair, seed):
    instance = Instance(shop)
    forcing = kernel(instance, batch.PATH)
    forced, makespans = forcing(
        random_chromosomes(instance, 3, np.random.default_rng(seed)), repair
    )
    starts = iter(kernels_for(instance).starts(forced)[0].tolist())
    assert oracles.is_active(shop, [[next(starts) for _ in job] for job in shop])
    again = forcing(forced, repair)
    assert (again[0].tolist(), again[1].tolist()) == (forced.tolist(), makespans.tolist())


@given(st.integers(1, 600), st.floats(0, 1), SEEDS)
def test_keep_and_fill(genes, share, seed):
    rng = np.random.default_rng(seed)
    keepers, donors = rng.permuted(np.tile(np.arange(genes, dtype=np.int32), (2, 3, 1)), axis=2)
    marked = rng.random((3, genes)) < share
    expected = []
    for keeper, donor, marks in zip(keepers.tolist(), donors.tolist(), marked, strict=True):
        filling = (gene for gene in donor if not marks[gene])
        expected.append([gene if marks[gene] else next(filling) for gene in keeper])
    for path in batch.PATHS:
        with patch.object(batch, "PATH", path):
            assert batch.keep_and_fill(keepers, donors, marked).tolist() == expected, path


@given(st.lists(st.integers(0, 10**6), min_size=1, max_size=40), SEEDS)
def test_the_roulette_wheel(makespans, seed):
    draws = np.append(np.random.default_rng(seed).random(50), [0, np.nextafter(1, 0)])
    ends = np.cumsum([1 / max(makespan, 1) for makespan in makespans])
    expected = [sum(ends[:-1] <= draw * ends[-1]) for draw in draws]
    assert batch.spin_roulette(np.array(makespans), draws).tolist() == expected


@pytest.mark.parametrize("path", batch.PATHS)
@pytest.mark.parametrize("gene", [-1, 100, 356, 2**31 - 1, "repeated", "astray"])
def test_a_broken_chromosome_is_refused_not_followed(path, gene):
    instance = jspga.read_instance("ft10")
    genes = random_chromosomes(instance, 70, np.random.default_rng(0))
    if gene == "astray":
        genes[37, [0, 99]] = genes[37, [99, 0]]
    else:
        genes[37, 4] = genes[37, 5] if gene == "repeated" else gene
    with pytest.raises(ValueError, match="every operation once"):
        kernel(instance, path)(genes)
    if isinstance(gene, int):
        with (
            pytest.raises(ValueError, match="every operation once"),
            patch.object(batch, "PATH", path),
        ):
            batch.keep_and_fill(genes, genes, np.zeros(genes.shape, bool))


def test_a_processor_without_wide_vectors_still_has_a_vector_path():
    assert batch.PATHS[-2:] == ("vector128", "scalar")
