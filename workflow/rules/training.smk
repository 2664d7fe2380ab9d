# Write the instances that a training reads from files. It generates any others itself.
use rule writing_stage as training_set with:
    input:
        stamp=plan.training_set_stamp,
    output:
        results.training_set("{digest}"),
    log:
        plan.log("training-set-{digest}"),


# Run a user's training. The trials of the trained algorithm get its weights.
rule train:
    input:
        stamp=plan.training_stamp,
        needs=plan.training_needs,
    output:
        results.training("{training}"),
        directory(results.weights("{training}").parent),
    log:
        plan.log("train-{training}"),
    wildcard_constraints:
        training=r"[^/]+-\d+",
    conda:
        plan.environment
    threads: plan.training_threads
    resources:
        mem_mb=4000,
        runtime=240,
    shell:
        script("train.py {input.stamp:q}")
