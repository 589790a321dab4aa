"""The workflow's Python side: the config, what rules declare, and the inside of a job."""
