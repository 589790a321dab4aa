# Snakemake reads this profile on every run of the workflow.
keep-going: true        # A dataset that fails does not cost the others their results.
rerun-incomplete: true  # Go on after a killed run.
nolock: true            # Cepstra holds a lock of its own, which a killed run cannot leave behind.
scheduler: greedy       # The default starts a solver process for every choice of jobs.
show-failed-logs: true
# Jobs replace their files atomically, so a failure leaves nothing half written. Without this, a
# cluster job that fails would cost the results of the run before.
keep-incomplete: true
