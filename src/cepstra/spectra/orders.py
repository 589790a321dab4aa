"""Which orders of a log-spectrum expansion to try, and what a parameter costs."""

import numpy as np

from cepstra.errors import CepstraError, require_choice

SHORTEST = 8  # Three frequencies: enough for order 1.
LARGEST_CHOSEN_ORDER = 10
FREQUENCIES_PER_ORDER = 4


def candidate_orders(
    order: int | str, max_order: int | None, frequencies: int, least: int
) -> range:
    """The given order alone, or for "aic" and "bic" all from `least` to `max_order`."""
    if not isinstance(order, str):
        given = require_order("order", order, 0, frequencies)
        return range(given, given + 1)
    require_choice("order criterion", order, ("aic", "bic"))
    if max_order is None:
        max_order = max(least, min(LARGEST_CHOSEN_ORDER, frequencies // FREQUENCIES_PER_ORDER))
    return range(least, require_order("max_order", max_order, least, frequencies) + 1)


def parameter_penalty(order: int | str, frequencies: int) -> float:
    """2 for AIC; for BIC the log of the number of frequencies."""
    return float(np.log(frequencies)) if order == "bic" else 2.0


def require_order(name: str, order: object, least: int, frequencies: int) -> int:
    """Refuse an order that is not a whole number which the frequencies can support."""
    if isinstance(order, bool) or not isinstance(order, int | np.integer) or order < least:
        raise CepstraError(f"{name}={order!r} is not valid.", f"Use a whole number from {least}.")
    if order > frequencies - 2:
        raise CepstraError(
            f"{name}={order} is too high for the {frequencies} frequencies available.",
            f"Use at most {frequencies - 2}, or longer series.",
        )
    return int(order)
