# Used by `cepstra run --slurm`. Threads, memory and run time come from the rules.
executor: slurm
jobs: 100
cores: 8  # The most that one job asks for.
latency-wait: 60  # Shared file systems show new files late.
slurm-init-seconds-before-status-checks: 10
# Copy this folder to name an account or a partition:
# default-resources:
#   slurm_account: my_account
#   slurm_partition: my_partition
