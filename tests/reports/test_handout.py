import io
from dataclasses import replace

import numpy as np
import pandas as pd
import pytest
from PIL import Image

from core.charts.export import to_spec
from core.charts.forecast import forecast_bars, forecast_chart, icon_array, visit_table
from core.cohort.features import Covariate
from core.forecast.consultation import Consultation
from core.forecast.forecast import Goal, forecast
from core.forecast.patient import Patient
from core.forecast.statements import progress_sentence
from core.model.provenance import MeasuredAccuracy, Provenance
from core.model.verdict import Verdict
from core.reports.handout import handout_pdf, handout_preview
from tests.known_models import PATIENT, clinic_cohort, known_model
from tests.papers import MARKUP, pages_of, says, text_of

GOAL = Goal(points=60, time=24)
SEEN = PATIENT.replace(seen=((2, 25), (8, 52)))


def consult(patient=PATIENT, word="men", show_range=True, **changes):
    return Consultation(forecast(known_model(**changes), patient), GOAL, word, show_range)


def tables_of(chart, mark):
    spec = to_spec(chart)
    layers = [layer for layer in spec["layer"] if layer["mark"]["type"] == mark]
    return [spec["datasets"][layer.get("data", spec.get("data"))["name"]] for layer in layers]


@pytest.mark.parametrize(("paper", "size"), [("a4", (595, 842)), ("letter", (612, 792))])
def test_one_page_holds_all_that_the_patient_needs(paper, size):
    consultation = consult(SEEN, provenance=Provenance(source="A registry, 2015 to 2020"))
    pdf = handout_pdf(consultation, paper)
    (page,) = pages_of(pdf)
    assert (page.mediabox.width, page.mediabox.height) == pytest.approx(size, abs=0.5)
    for words in [
        "Score before treatment: 80 Age: 58 Nerves: spared Score at 2 months: 25",
        *(each.sentence for each in consultation.headlines),
        progress_sentence(consultation.forecast, "men"),
        f"About {100 * consultation.chance:.0f} in 100 men like you have a score of 60 or more",
        "Months after treatment",
        "have a score inside this range",
        "Source: A registry, 2015 to 2020.",
        "supports a conversation with your doctor",
        "has not been clinically validated",
        "Simulated data.",
    ]:
        assert says(pdf, words), words


def test_a_real_model_gives_its_accuracy_and_its_doubts_and_the_range_can_be_left_out():
    changes = {
        "simulated": False,
        "accuracy": MeasuredAccuracy(folds=5, mae=12.2, coverage=0.81),
        "verdict": Verdict(status="not converged", headline=""),
    }
    pdf = handout_pdf(consult(PATIENT.replace(baseline=30), show_range=False, **changes))
    for words in ("missed by 12 points", "did not converge", "had baseline under 45"):
        assert says(pdf, words)
    assert "imulated" not in text_of(pdf)
    assert not says(pdf, "inside this range")


def test_users_text_stays_text():
    name, level, word = MARKUP[:24], MARKUP[25:], "*#men*"
    covariates = pd.DataFrame({name: pd.Categorical([level, "other"] * 40)})
    consultation = consult(
        Patient(baseline=80, covariates={name: level}),
        word,
        cohort=clinic_cohort(covariates=covariates, outcome=MARKUP),
        covariates=(Covariate(name=name),),
        provenance=Provenance(source=f"{MARKUP}\x00\n\u202eend"),
    )
    pdf = handout_pdf(consultation)
    for words in (f"{MARKUP}, on a scale", f"{name}: {level}", f"100 {word} like", f"{MARKUP} end"):
        assert says(pdf, words), words
    assert "/Annots" not in pages_of(pdf)[0]


def test_a_crowded_page_shrinks_to_fit_and_keeps_its_margins():
    names = [f"a covariate with a long name, number {n}" for n in range(20)]
    covariates = pd.DataFrame(np.random.default_rng(1).normal(size=(80, 20)), columns=names)
    consultation = consult(
        Patient(
            baseline=30,
            covariates=dict.fromkeys(names, 2.5),
            seen=tuple((month, 100 * (month % 2)) for month in range(1, 13)),
        ),
        cohort=clinic_cohort(covariates=covariates, outcome="x" * 300),
        covariates=tuple(Covariate(name=name) for name in names),
    )
    assert len(consultation.cautions) > 20
    grey = np.array(Image.open(io.BytesIO(handout_preview(consultation, "letter"))).convert("L"))
    edge = len(grey) // 25
    assert grey[edge:-edge, edge:-edge].min() < 100
    grey[edge:-edge, edge:-edge] = 255
    assert grey.min() == 255


@pytest.mark.parametrize(("chance", "filled"), [(0.004, 0), (0.404, 40), (0.996, 100)])
def test_the_icon_array_fills_that_many_of_a_hundred_figures(chance, filled):
    figures = pd.concat(tables_of(icon_array(chance), "point"))
    assert len(figures.drop_duplicates(["row", "column"])) == 100
    assert (figures.meaning == "Reaches the goal").sum() == filled


def test_the_curve_the_bars_and_the_table_show_one_forecast():
    consultation = consult(SEEN)
    table = consultation.forecast.table([0, 1, 2, 3, 6, 8, 12, 24, 48])
    chart = forecast_chart(consultation)
    original, line, dotted = tables_of(chart, "line")
    assert line.score[:2].tolist() == [80, 80]
    assert line.groupby("stretch").time.agg(["min", "max"]).iloc[1].tolist() == [1, 48]
    assert dotted.query("stretch == 0").time.tolist() == [0, 1]
    for drawn, column in [(line[2:], "median"), (tables_of(chart, "area")[0], "lower")]:
        between = np.interp(table.time[1:], drawn.time, drawn.score)
        assert between == pytest.approx(table[column][1:], abs=0.15)
    assert original.score.iloc[-1] == pytest.approx(consult().forecast.milestones.final.score)
    (bars,) = tables_of(forecast_bars(consultation), "bar")
    assert bars.score.tolist() == table["median"].tolist()
    words = visit_table(consultation)
    assert words.likely.tolist() == [f"{score:.0f}" for score in table["median"]]
    assert words.own[words.own != ""].tolist() == ["25", "52"]
    assert not tables_of(forecast_chart(replace(consultation, show_range=False)), "area")
