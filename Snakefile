# instance file → prepared instance → one JSON a trial → summary → tables, figures → report
#
#   snakemake --cores 2                             the paper
#   snakemake --cores 2 --config experiment=quick   a bundled experiment, or a YAML file
#   snakemake --cores 2 archive                     and the archive
#
# A rule's `stamp` lists the code, libraries and settings behind its result, and is named after its
# own digest. So a rule is stale exactly when its stamp is new. See jspga/study/pipeline/.

from jspga.study.pipeline import conda as environments

if environments.planner_needs_libraries(workflow):

    conda: environments.for_planner()


from jspga.study.pipeline.plan import Plan
from jspga.study.pipeline.scheduler import lighten_scheduler
from jspga.study.pipeline.shell import python, script

plan = Plan.for_workflow(workflow)
results = plan.results


onstart:
    plan.start()
    lighten_scheduler(workflow)


onsuccess:
    if plan.covers(results.report):
        logger.info(f"The report is {results.report.resolve()}")


rule all:
    input:
        results.report,
        plan.everything,


rule prepare:
    """One validated form for an instance, whatever form it came in."""
    input:
        stamp=plan.prepare_stamp,
    output:
        results.instance("{instance}"),
    log:
        plan.log("prepare-{instance}"),
    localrule: True
    conda:
        plan.environment
    shell:
        script("prepare.py {input.stamp:q} {output:q}")


rule own_file:
    """The copy of a user's crossover or algorithm that the results and an archive carry."""
    input:
        stamp=plan.own_file_stamp,
    output:
        results.own("{kind,crossover|algorithm}s/{file}"),
    log:
        plan.log("{kind}-{file}"),
    localrule: True
    conda:
        plan.environment
    shell:
        script("write.py {input.stamp:q} {output:q}")


rule program:
    """The copy of an outside program's files that the results and an archive carry."""
    input:
        stamp=plan.program_stamp,
    output:
        directory(results.program("{program,[^/]+}")),
    log:
        plan.log("program-{program}"),
    localrule: True
    conda:
        plan.environment
    shell:
        script("copy_program.py {input.stamp:q} {output:q}")


rule build:
    """The folder in a copy of which each trial of that program runs."""
    input:
        stamp=plan.build_stamp,
        source=results.program("{program}"),
    output:
        directory(results.build("{program,[^/]+}")),
    log:
        plan.log("build-{program}"),
    localrule: True
    conda:
        plan.environment
    shell:
        script("build_program.py {input.stamp:q} {input.source:q} {output:q}")


rule resolve:
    """Write the experiment with every default spelt out. Later stages read this copy."""
    input:
        stamp=plan.resolve_stamp,
        instances=plan.instances,
        own_files=plan.own_files,
        programs=plan.programs,
    output:
        results.experiment,
    log:
        plan.log("resolve"),
    localrule: True
    conda:
        plan.environment
    shell:
        script("write.py {input.stamp:q} {output:q}")


rule tune:
    """Choose an algorithm's settings on the training instances."""
    input:
        stamp=plan.tuning_stamp,
        needs=plan.tuning_needs,
    output:
        results.tuning("{tuning}"),
    log:
        plan.log("tune-{tuning}"),
    conda:
        plan.environment
    threads: plan.threads
    resources:
        mem_mb=plan.megabytes,
        runtime=plan.tuning_minutes,
    shell:
        script("tune.py {input.stamp:q} {output:q}")


rule trial:
    """One run of the GA, or of another algorithm."""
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


rule reuse:
    """In an unpacked archive whose experiment was extended, take over the trials that it has."""
    input:
        stamp=plan.reuse_stamp,
    output:
        plan.reused,
    log:
        plan.log("reuse"),
    localrule: True
    conda:
        plan.environment
    shell:
        script("reuse.py {input.stamp:q}")


ruleorder: reuse > tune > trial


rule summary:
    """Put every trial through the checker, and only then count it."""
    input:
        stamp=plan.summary_stamp,
        experiment=results.experiment,
        tunings=plan.tunings,
        trials=plan.trials,
    output:
        report(results.summary, category="Data"),
        results.trial_rows,
        results.history,
        results.diversity,
    log:
        plan.log("summary"),
    conda:
        plan.environment
    resources:
        mem_mb=2000,
        runtime=30,
    shell:
        script("summary.py {input.stamp:q} {input.experiment:q}")


rule tables:
    input:
        stamp=plan.stamp_of("tables"),
        experiment=results.experiment,
        summary=rules.summary.output,
    output:
        report(plan.tables, category="Tables"),
        results.traces,
    log:
        plan.log("tables"),
    conda:
        plan.environment
    resources:
        mem_mb=1000,
        runtime=10,
    shell:
        script("tables.py {input.stamp:q} {input.experiment:q}")


rule figures:
    input:
        stamp=plan.stamp_of("figures"),
        experiment=results.experiment,
        summary=rules.summary.output,
    output:
        report(plan.figures, category="Figures"),
    log:
        plan.log("figures"),
    conda:
        plan.environment
    resources:
        mem_mb=2000,
        runtime=30,
    shell:
        script("figures.py {input.stamp:q} {input.experiment:q}")


rule report:
    input:
        stamp=plan.stamp_of("report"),
        experiment=results.experiment,
        summary=rules.summary.output,
        tables=plan.tables,
        figures=plan.figures,
    output:
        report(results.report, category="Report"),
    log:
        plan.log("report"),
    conda:
        plan.environment
    resources:
        mem_mb=2000,
        runtime=10,
    shell:
        script("report.py {input.stamp:q} {input.experiment:q}")


rule archive:
    input:
        stamp=plan.archive_stamp,
        experiment=results.experiment,
        results=rules.all.input,
    output:
        results.archive,
    log:
        plan.log("archive"),
    localrule: True
    conda:
        plan.environment
    shell:
        script("archive.py {input.stamp:q} {input.experiment:q}")
