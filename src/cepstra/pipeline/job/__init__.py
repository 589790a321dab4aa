"""The inside of a job, from its order to the delivery of its results."""
