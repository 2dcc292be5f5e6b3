"""The demo's boundary check under the paper's form and under the remedy, then both by folds."""

from pathlib import Path
from tempfile import TemporaryDirectory

import pandas as pd

from benchmarks.markdown import print_markdown
from core.checks.accuracy.boundary_forms import FORMS, BoundaryFormsCheck
from core.checks.predictive.finding import boundary_finding, predictive_finding
from core.checks.predictive.predictive import check_predictions
from core.cohort.filters import apply_filters
from core.model.fitting import fit_model
from core.running.store import ResultStore
from core.workspace.demo import demo_settings
from tests.cohorts import demo_cohort


def main() -> None:
    settings = demo_settings()
    cohort = apply_filters(demo_cohort(), settings.filters).cohort
    with TemporaryDirectory() as folder:
        comparison = BoundaryFormsCheck(cohort, settings).run(ResultStore(Path(folder)))
    folds, rows, notes = comparison.table.set_index("boundary"), [], []
    for form, name in FORMS.items():
        fit = fit_model(cohort, settings.with_options(boundary=form))
        check = check_predictions(fit, cohort, settings.seed)
        first, finding = check.boundary_table.iloc[0], predictive_finding(check)
        rows.append(
            {
                "Form": name,
                "Fit": fit.model.verdict.status,
                "Boundary check": boundary_finding(check).status,
                "Zeros at month 1": f"{first['replicated']:.0%} ({first['observed']:.0%} seen)",
                "Error (SE)": f"{folds.mae[form]:.2f} ({folds.se[form]:.2f})",
                "In 80% range": f"{folds.coverage[form]:.0%}",
                "Its width": f"{folds.width[form]:.1f}",
                "Log score": f"{folds.log_score[form]:.3f}",
            }
        )
        notes.append(" ".join([f"{name}:", finding.headline, *finding.warnings]))
    print_markdown(pd.DataFrame(rows))
    finding = comparison.finding
    notes.append(" ".join([finding.headline, *finding.warnings, *finding.details]))
    print(*notes, comparison.tally, sep="\n")


if __name__ == "__main__":
    main()
