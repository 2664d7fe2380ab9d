"""Stage: STAMP OUT. Write the text that the stamp holds: an experiment, or a user's code."""

from jspga.formats.source import files
from jspga.study.pipeline.stage import stage

with stage() as (stamp, (out,)):
    files.write(out, stamp.data)
