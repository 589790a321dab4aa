"""The workflow's Python side: the config, the plan of jobs, and what each job stores."""
