"""Packs the results, with all it takes to make them again. Usage: archive.py STAMP EXPERIMENT"""

from jspga.study.archive.packing import write_archive
from jspga.study.experiment.resolved_file import load_resolved
from jspga.study.pipeline.stage import stage

with stage() as (stamp, (experiment,)):
    write_archive(*load_resolved(experiment), stamp.data["mapped"])
