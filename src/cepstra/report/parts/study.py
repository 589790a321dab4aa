"""A Monte Carlo study: its cells beside the published figures."""

from cepstra.report.blocks import Part, Results
from cepstra.storage.tables import from_rows, preview
from cepstra.studies.cells import StudyResult


def study_part(results: Results[StudyResult]) -> Part:
    # A study's table job states the findings too, and should not wait for Matplotlib.
    from cepstra.report.figures import studies as figures

    study, part = results.result, Part("")
    part.add_table("The paper's conclusions.", results.tables.get(f"{study.name}.conclusions"))
    if compared := [cell for cell in study.cells if cell.published is not None]:
        part.evidence.append(figures.side_by_side(study.name, compared))
    if study.curves:
        part.evidence += figures.curves(study.name, study.cells, study.curves)
    part.evidence += figures.qq_plots(study.name, study.quantiles)
    differing = (cell.row for cell in study.cells if cell.agrees is False)
    part.add_table("Cells that disagree.", preview(from_rows(differing)))
    part.add_table("All cells.", results.tables[study.name])
    return part


def findings_of(study: StudyResult) -> list[str]:
    conclusions = (
        f"{'Holds' if holds else 'Does not hold'}: {claim}"
        for claim, holds in study.conclusions.items()
    )
    return [_agreement(study), *conclusions]


def _agreement(study: StudyResult) -> str:
    counts = study.agreement
    sizes = sorted({cell.replications for cell in study.cells if cell.replications is not None})
    effort = f" at {' or '.join(f'{n:,}' for n in sizes)} replications" if sizes else ""
    if not counts.judged:
        return f"{counts.cells:,} cells{effort}."
    standard = "agree with the published figures" if study.published else "meet their target"
    text = f"{counts.agree:,} of {counts.judged:,} cells {standard}{effort}"
    if counts.judged_without_expected < counts.judged:
        text += (
            f", and {counts.agree_without_expected:,} of the {counts.judged_without_expected:,} "
            "where no difference was known beforehand"
        )
    return text + "."
