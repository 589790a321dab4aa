"""Names of a letter or two, whose meaning only the rest of a provider's header gives away."""

from cepstra.io.tables.columns import Column

_OF_AN_IMAGE = ("err", "chi/N", "x", "y", "maj", "min", "phi", "apfit", "mag5sig", "Sky")
_TOLERANCES = ("O or I (for verified)", "O", "I", "F", "R", "L", "T")
# The names that mark a header, and the roles of others in it.
_HEADERS = (
    (  # ATLAS forced photometry.
        {"uJy", "duJy", "apfit"},
        dict.fromkeys(_OF_AN_IMAGE, "condition of the observation")
        | dict.fromkeys(("dm", "duJy"), "uncertainty"),
    ),
    ({"Water Level", "Sigma", "F"}, dict.fromkeys(_TOLERANCES, "flag")),  # NOAA's tide gauges.
)


def terse_roles(columns: list[Column]) -> dict[Column, str]:
    names = {column.name for column in columns}
    roles = next((roles for marks, roles in _HEADERS if marks <= names), {})
    return {column: roles[column.name] for column in columns if column.name in roles}
