"""What may be remarked on a trial, each as it would follow "it" or "3 trials"."""

NO_SCHEDULE, HUNG, TOO_MANY_THREADS = "no-schedule", "hung", "too-many-threads"
CROWDED, UNWATCHED, SHARED_FILE = "crowded", "unwatched", "shared-file"

FLAGS = {
    NO_SCHEDULE: "gave no schedule in time",
    HUNG: "did not stop at the time limit, and had to be ended",
    TOO_MANY_THREADS: "used more threads than allowed",
    CROWDED: "had to wait for a core on a crowded machine",
    UNWATCHED: "started another program or used the network, so that some reading went unwatched",
    SHARED_FILE: "read a file through which trials can build on each other",
}
