"""The demo's boundary check under the paper's form and under the remedy, then both by folds."""

from pathlib import Path
from tempfile import TemporaryDirectory

from core.checks.predictive import check_predictions
from core.checks.predictive_finding import boundary_finding, predictive_finding
from core.checks.remedy import FORMS, RemedyStudy, with_boundary
from core.cohort.filters import apply_filters
from core.demo import demo_cohort, demo_settings
from core.jobs.study_store import StudyStore
from core.model.fitting import fit_model


def main() -> None:
    settings = demo_settings()
    cohort = apply_filters(demo_cohort(), settings.filters).cohort
    with TemporaryDirectory() as folder:
        comparison = RemedyStudy(cohort, settings).run(StudyStore(Path(folder)))
    folds, notes = comparison.table.set_index("boundary"), []
    print(
        "| Form | Fit | Boundary check | Zeros at month 1: observed, model | Error (SE) "
        "| In 80% range | Log score |\n|---|---|---|---|---|---|---|"
    )
    for form, name in FORMS.items():
        fit = fit_model(cohort, with_boundary(settings, form))
        check = check_predictions(fit, cohort, settings.seed)
        first, finding = check.boundary_table.iloc[0], predictive_finding(check)
        print(
            f"| {name} | {fit.model.verdict.status} | {boundary_finding(check).status} "
            f"| {first['observed']:.0%}, {first['replicated']:.0%} "
            f"| {folds.mae[form]:.2f} ({folds.se[form]:.2f}) | {folds.coverage[form]:.0%} "
            f"| {folds.log_score[form]:.3f} |"
        )
        notes.append(" ".join([f"{name}:", finding.headline, *finding.warnings]))
    finding = comparison.finding
    notes.append(" ".join([finding.headline, *finding.warnings, *finding.details]))
    print("", *notes, comparison.ledger, sep="\n")


if __name__ == "__main__":
    main()
