"""Writes the instances of a training as one zip. Usage: prepare_set.py STAMP OUT"""

from jspga.formats.shops import prepared_set
from jspga.formats.source import files
from jspga.study.pipeline.stage import stage

with stage() as (stamp, (out,)):
    files.write(out, prepared_set.packed(stamp.data))
