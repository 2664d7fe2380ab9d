"""Stage: STAMP INSTANCE SEED OUT. One run of an outside program, with the stamp's settings."""

from jspga.study.experiment.program_trial import run_trial
from jspga.study.pipeline.stage import stage

with stage() as (stamp, (instance, seed, out)):
    run_trial(stamp.data, stamp.id, instance, int(seed), out)
