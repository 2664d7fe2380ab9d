"""Stage: STAMP EXPERIMENT. Write the tables as CSV, Markdown and LaTeX."""

from jspga.study.analysis.findings import Findings
from jspga.study.pipeline.stage import stage
from jspga.study.report.tables.table_files import write_tables

with stage() as (_, (experiment,)):
    write_tables(Findings.load(experiment))
