"""`report`: write a patient's handout or a study report."""

from argparse import ArgumentParser, Namespace
from pathlib import Path

from ...checks.summary import finished_checks
from ...files import require_writable, write_bytes
from ...forecast.consultation import Consultation
from ...forecast.forecast import forecast
from ...model.model_file import load_model
from ...reports.typesetting import PAPERS
from ..options.patient import add_patient_arguments, goal_of, patient_of, report_model, word_of
from ..options.study import add_source_argument, add_study_arguments, command_store, load_study
from ..output import note, report_verdict, warn


def add_arguments(parser: ArgumentParser) -> None:
    papers = parser.add_subparsers(title="papers", metavar="PAPER", required=True)

    def add_paper(name: str, purpose: str) -> ArgumentParser:
        paper = papers.add_parser(name, help=purpose, description=purpose, allow_abbrev=False)
        paper.add_argument("--out", type=Path, required=True, metavar="FILE.pdf")
        paper.add_argument("--paper", type=str.lower, choices=PAPERS, default=PAPERS[0])
        return paper

    handout = add_paper("handout", "One page for a patient, from a saved model.")
    handout.add_argument("--no-range", action="store_true", help="draw the curve without its band")
    add_patient_arguments(handout)
    handout.set_defaults(write=_handout)

    study = add_paper("study", "The fit of a file, with every check that has been run on it.")
    add_source_argument(study)
    add_study_arguments(study)
    study.set_defaults(write=_study)


def run(arguments: Namespace) -> int:
    require_writable(arguments.out)
    status: int = arguments.write(arguments)
    note(f"Saved {arguments.out}.")
    return status


def _handout(arguments: Namespace) -> int:
    from ...reports.handout import handout_pdf

    model = load_model(arguments.model, arguments.outcome)
    patient = patient_of(arguments, model)
    consultation = Consultation(
        forecast(model, patient),
        goal_of(arguments, model, patient),
        word_of(arguments, model),
        show_range=not arguments.no_range,
    )
    write_bytes(arguments.out, handout_pdf(consultation, arguments.paper))
    for caution in consultation.own_cautions:
        warn(caution)
    return report_model(model)


def _study(arguments: Namespace) -> int:
    from ...reports.study import study_report_pdf

    study = load_study(arguments)
    model = study.model_with_provenance()
    checks = finished_checks(command_store(arguments), study.cohort, study.settings)
    pdf = study_report_pdf(model, study.filtered, checks, arguments.paper, study.intake.account)
    write_bytes(arguments.out, pdf)
    return report_verdict(model.verdict)
