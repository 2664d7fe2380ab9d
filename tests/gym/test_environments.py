"""Tests the Gymnasium environment and its vector form."""

import copy
import pickle
import subprocess
import sys

import gymnasium
import numpy as np
import pytest
from gymnasium.utils.env_checker import check_env
from plain_episode import random_shop

import jspga
import jspga.gym

NAME = "jspga/JobShop-v0"


@pytest.mark.filterwarnings("ignore:an action outside the mask")
@pytest.mark.parametrize("candidates", ["non-delay", "active"])
@pytest.mark.parametrize("instance", ["ft06", "mk01", ["la01", "ft06"]])
def test_it_passes_gymnasiums_checker(instance, candidates):
    env = gymnasium.make(NAME, instance=instance, candidates=candidates)
    check_env(env.unwrapped, skip_render_check=instance != "ft06")


@pytest.mark.parametrize("seed", range(25))
def test_the_rewards_sum_to_minus_the_objective(seed):
    env, total, is_over = (
        gymnasium.make(NAME, instance=random_shop(seed), candidates="any"),
        0,
        False,
    )
    seen, info = env.reset(seed=seed)
    env.action_space.seed(seed)
    while not is_over:
        masks = seen["action_mask"], info["action_mask"], env.get_wrapper_attr("action_masks")()
        assert np.ptp(np.array(masks, int), axis=0).max() == 0 and seen in env.observation_space
        seen, reward, is_over, _, info = env.step(env.action_space.sample())
        total += reward
    (schedule,) = env.unwrapped.episodes.schedules()
    assert jspga.check(schedule).feasible
    assert -total == pytest.approx(float(schedule.value)) == info["objective"]


@pytest.mark.parametrize("instance", ["ft06", "mk01"])
def test_the_vector_form_agrees_with_gymnasiums_own_over_several_episodes(instance):
    native = gymnasium.make_vec(NAME, 3, instance=instance)
    plain = gymnasium.make_vec(NAME, 3, "sync", instance=instance)
    assert type(native).__name__ == "JobShopVectorEnv"
    np.testing.assert_equal(native.reset(seed=1), plain.reset(seed=1))
    native.action_space.seed(1)
    for step in range(150):
        actions = native.action_space.sample()
        if step == 20:
            actions[1] = -1
        with pytest.warns(RuntimeWarning) if step == 20 else np.errstate():
            np.testing.assert_equal(native.step(actions), plain.step(actions))


def test_an_action_outside_the_mask_ends_the_episode_with_the_worst_reward():
    env = gymnasium.make(NAME, instance=jspga.Instance([[(0, 3)], [(1, 2)]]))
    env.reset()
    assert env.step(0)[1] == -3
    with pytest.warns(RuntimeWarning, match="outside the mask"):
        _, reward, is_over, _, info = env.step(0)
    assert reward <= -2 and is_over and info["illegal_action"] and "makespan" not in info
    with pytest.raises(jspga.InputError, match="is over"):
        env.step(1)


def test_a_copy_goes_its_own_way_and_the_chart_shows_what_is_placed():
    env = gymnasium.make(NAME, instance="ft06", render_mode="rgb_array")
    env.reset()
    (other := copy.deepcopy(env)).step(0)
    assert env.unwrapped.episodes.makespans[0] == 0 < other.unwrapped.episodes.makespans[0]
    assert env.render().shape == (480, 800, 3) and (env.render() != other.render()).any()


@pytest.mark.parametrize("copied", [copy.deepcopy, lambda own: pickle.loads(pickle.dumps(own))])
def test_a_copy_of_the_vector_sees_its_own_steps(copied):
    envs = gymnasium.make_vec(NAME, 2, instance="mk01")
    envs.reset()
    envs.action_space.seed(1)
    envs.step(envs.action_space.sample())
    other = copied(envs)
    steps = [[own.step(own.action_space.sample()) for _ in range(9)] for own in (other, envs)]
    np.testing.assert_equal(*steps)


def test_the_papers_pipeline_imports_none_of_this():
    code = """
import sys, jspga.study.pipeline.plan, jspga.study.experiment.trial
from jspga.study.experiment.experiment_file import find, load
load(find("paper"))
print([name for name in sys.modules if any(map(name.count, ("gym", "jspga.dispatch", "generat")))
       and name.startswith(("jspga", "gymnasium"))])"""
    assert subprocess.check_output([sys.executable, "-c", code], text=True).strip() == "[]"
