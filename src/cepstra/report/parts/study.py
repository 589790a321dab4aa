"""A Monte Carlo study: its cells beside the published figures."""

from cepstra.report.blocks import Part, Results
from cepstra.report.figures import studies as figures
from cepstra.storage.tables import from_rows, preview


def study_part(study: Results) -> Part:
    name, view, part = study.summary["name"], study.view, Part("")
    cells = view["cells"]
    part.add_table("The paper's conclusions.", study.tables.get(f"{name}.conclusions"))
    if compared := [cell for cell in cells if cell["published"] is not None]:
        part.evidence.append(figures.side_by_side(name, compared))
    if view["curves"]:
        part.evidence += figures.curves(name, cells, **view["curves"])
    part.evidence += figures.qq_plots(name, view.get("qq", []))
    differing = [cell for cell in cells if cell["agrees"] is False]
    part.add_table("Cells that disagree.", preview(from_rows(differing)))
    part.add_table("All cells.", study.tables[name])
    return part
