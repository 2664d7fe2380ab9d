# instance file → prepared instance → one JSON a trial → summary → tables, figures → report
#
#   snakemake --cores 2                             the paper
#   snakemake --cores 2 --config experiment=quick   a bundled experiment, or a YAML file
#   snakemake --cores 2 archive                     and the archive
#
# Each rule runs the script of scripts/ that its `stamp` is for. The stamp lists the code, libraries
# and settings behind the result, so a rule is stale exactly when its stamp is new.

from jspga.formats.source.files import PROJECT  # a relative include fails in a remote module


include: PROJECT / "workflow/rules/common.smk"
include: PROJECT / "workflow/rules/own_code.smk"
include: PROJECT / "workflow/rules/tuning.smk"
include: PROJECT / "workflow/rules/training.smk"
include: PROJECT / "workflow/rules/archives.smk"


rule all:
    input:
        results.report,
        plan.everything,


# Write each instance in one form, whatever form it came in.
use rule writing_stage as prepare with:
    input:
        stamp=plan.prepare_stamp,
    output:
        results.instance("{instance}"),
    log:
        plan.log("prepare-{instance}"),


# Write the experiment with every default spelt out. Later stages read this copy.
use rule writing_stage as resolve with:
    input:
        stamp=plan.resolve_stamp,
        instances=plan.instances + plan.training_sets,
        own_code=plan.own_files + plan.programs,
    output:
        results.experiment,
    log:
        plan.log("resolve"),


# Run the GA once, or another algorithm.
rule trial:
    input:
        stamp=plan.trial_stamp,
        instance=results.instance("{instance}"),
        needs=plan.trial_needs,
    output:
        results.trial("{instance}/{cell}", "{trial}"),
    log:
        plan.log("trials/{instance}/{cell}-{trial}"),
    conda:
        plan.environment
    threads: plan.threads
    resources:
        mem_mb=plan.megabytes,
        runtime=plan.trial_minutes,
    params:
        script=plan.trial_script,
        seed=plan.trial_seed,
    shell:
        python("{params.script} {input.stamp:q} {input.instance:q} {params.seed} {output:q}")


# Put every trial through the checker, and only then count it.
use rule results_stage as summary with:
    input:
        stamp=plan.summary_stamp,
        experiment=results.experiment,
        trials=plan.tunings + plan.trainings + plan.trials,
    output:
        report(results.summary, category="Data"),
        results.trial_rows,
        results.history,
        results.diversity,
    log:
        plan.log("summary"),


use rule results_stage as tables with:
    input:
        stamp=plan.stamp_of("tables"),
        experiment=results.experiment,
        summary=results.summaries,
    output:
        report(plan.tables, category="Tables"),
        results.traces,
    log:
        plan.log("tables"),


use rule results_stage as figures with:
    input:
        stamp=plan.stamp_of("figures"),
        experiment=results.experiment,
        summary=results.summaries,
    output:
        report(plan.figures, category="Figures"),
    log:
        plan.log("figures"),


use rule results_stage as report with:
    input:
        stamp=plan.stamp_of("report"),
        experiment=results.experiment,
        shown=results.summaries + plan.tables + plan.figures,
    output:
        report(results.report, category="Report"),
    log:
        plan.log("report"),
