"""Stage: STAMP OUT. Copy the files of an outside program into a folder of the results."""

from pathlib import Path

from jspga.study.experiment.copying import copy
from jspga.study.pipeline.stage import stage

with stage() as (stamp, (out,)):
    copy(stamp.data, Path(out))
