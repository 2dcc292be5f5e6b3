"""Store a file of each present format version: `python -m tests.stored_formats`.

A file that is already there is never replaced, since users hold files like it.
"""

import json
from dataclasses import replace

from core.cohort.features import Covariate
from core.cohort.filter_settings import CovariateFilter, FilterSettings
from core.cohort.reading.settings import Condition, CovariateRemedy, ReadingSettings, VisitTime
from core.cohort.scale import Scale
from core.forecast.forecast import Goal, forecast
from core.forecast.patient import Patient
from core.model import model_file, settings_file
from core.model.provenance import MeasuredAccuracy, Provenance
from core.model.settings import ModelSettings, SamplerSettings, Settings
from core.model.study_settings import StudySettings
from core.model.verdict import ParameterDiagnosis
from tests.cohorts import DATA
from tests.known_models import CONVERGED, COVARIATES, clinic_cohort, known_model

FOLDER = DATA / "formats"
# Something in every part of the format, for tests/data/simulated-237.csv.
SETTINGS = Settings(
    reading=ReadingSettings(
        id="patient",
        time="month",
        score="score",
        unit="months",
        range=(0, 100),
        visit_times=(VisitTime(label="48", time=None),),
        where=(Condition(column="month", value="42", negated=True),),
        remedies=(CovariateRemedy(name="age", missing="drop"),),
    ),
    filters=FilterSettings(
        low_baseline_threshold=0.3,
        above_baseline=False,
        covariates=(CovariateFilter(name="age", maximum=70),),
    ),
    model=ModelSettings(
        covariates=(Covariate(name="age", edges=(55, 65)), Covariate(name="baseline")),
        options={"mu_a": 0.4, "s_b": 0.5, "lambda_m": 20, "boundary": "curve"},
    ),
    sampler=SamplerSettings(chains=2, warmup=200, draws=300),
    seed=7,
    patient_word="people",
)


def answers(model, case):
    """What `model` says of one stored case."""
    result = forecast(model, Patient(**case["patient"]))
    table = result.table(case["times"])
    return {
        **{name: table[name].round(3).tolist() for name in table.columns[1:]},
        "chance_in_100": [round(100 * result.chance(Goal(**case["goal"])), 3)],
    }


def _models():
    """Between them, each kind of covariate, each boundary form and each direction of scale."""
    covariates = (*COVARIATES, Covariate(name="baseline", edges=(60, 80)))
    diagnosis = ParameterDiagnosis(name="z_A", meaning="", rhat=1.001, ess_bulk=900, ess_tail=800)
    described = {
        "provenance": Provenance(source="Made-up parameters, for the tests"),
        "accuracy": MeasuredAccuracy(folds=5, mae=12, se=0.5, coverage=0.8, headline="Made up."),
        "verdict": CONVERGED.replace(parameters=(diagnosis,)),
    }
    flipped = clinic_cohort(scale=Scale(low=0, high=35, higher_is_worse=True), unit="weeks")
    return {
        "constant": known_model(covariates=covariates, **described),
        "curve": known_model(flipped, boundary="curve"),
    }


def _cases(model):
    def score(level):
        return round(float(model.scale.to_score(level)))

    first = {"baseline": score(0.8), "covariates": {"age": 58, "nerves": "spared"}}
    other = {"baseline": score(0.55), "covariates": {"age": 70, "nerves": "removed"}}
    seen = [[1, score(0)], [3, score(0.3)], [12, score(0.65)]]
    goal = {"points": score(0.5), "time": 24}
    for patient in (first, other, first | {"seen": seen}):
        case = {"patient": patient, "times": [1, 12, 48], "goal": goal}
        yield case | {"answers": answers(model, case)}


def main():
    for name, model in _models().items():
        path = FOLDER / f"model-{model_file.FORMAT.version}-{name}.json"
        if not path.exists():
            model_file.save_model(replace(model, posterior=model.posterior[:100]), path)
            lines = ",\n".join(map(json.dumps, _cases(model_file.load_model(path))))
            path.with_name(f"forecasts-of-{path.name}").write_text(f"[\n{lines}\n]\n")
    path = FOLDER / f"settings-{settings_file.FORMAT.version}.json"
    if not path.exists():
        study = StudySettings.of(SETTINGS).opened("urinary").opened("score")
        path.write_bytes(settings_file.dump_settings(study))


if __name__ == "__main__":
    main()
