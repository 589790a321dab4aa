"""The inside of a job, from its brief to the delivery of its results."""
