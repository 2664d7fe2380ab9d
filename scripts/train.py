"""Runs one training of a user's algorithm, and keeps its weights. Usage: train.py STAMP"""

from jspga.study.experiment.training_run import train
from jspga.study.pipeline.stage import stage

if __name__ == "__main__":  # A worker that the training spawns imports this file too.
    with stage() as (stamp, _):
        stamp.code.update(train(stamp.data, stamp.id))
