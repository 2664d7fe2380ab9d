# Pack the results, with all that it takes to make them again.
rule archive:
    input:
        stamp=plan.archive_stamp,
        experiment=results.experiment,
        results=[results.report, *plan.everything],
    output:
        results.archive,
    log:
        plan.log("archive"),
    localrule: True
    conda:
        plan.environment
    shell:
        script("archive.py {input.stamp:q} {input.experiment:q}")


# In an unpacked archive whose experiment was extended, take over the trials that it has.
rule reuse:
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


ruleorder: reuse > tune > train > trial
