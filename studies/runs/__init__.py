"""Running a study: on workers or a cluster, timed, and resumable."""
