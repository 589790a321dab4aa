"""`find_groups`: which series belong together, how many groups there are, and what each is."""

from cepstra.cluster.groups.front import find_groups
from cepstra.cluster.groups.result import Evidence, Groups

__all__ = ["Evidence", "Groups", "find_groups"]
