"""The kinds of file that invite a misreading, in other languages, vendors' words and orders."""

from datetime import timedelta

import numpy as np
import pytest

from core.cohort.reading.settings import Condition, VisitTime
from tests.cohort.exports import problem, read, saved, workbook
from tests.cohort.known import IDS, RIGHT, SCORES, assert_same, labelled, long, text, wide

LATER = timedelta(38)
EVENTS = ("baseline_arm_1", "month_3_arm_1", "month_6_arm_1", "month_12_arm_1")


def as_bytes(file):
    return file if isinstance(file, bytes) else text(file)


def where(column, value, negated=False):
    return {"where": (Condition(column=column, value=value, negated=negated),)}


def timed(label, time):
    return {"visit_times": (VisitTime(label=label, time=time),)}


def turned(rows):
    return [list(each) for each in zip(*rows, strict=True)]


def summed_up(*labels, gap=()):
    table = np.array([list(each.values()) for each in SCORES.values()])
    figures = (table.mean(0), table.std(0, ddof=1), table.min(0))
    ends = ([label, *each.round(1).tolist()] for label, each in zip(labels, figures, strict=False))
    return [*wide("ID|pre|3m|6m|12m"), *gap, *ends]


def sheets(*names, header=lambda name: ["Patient", "Score"], **others):
    each = zip(names, (0, 3, 6, 12), strict=True)
    return saved(
        workbook(**others, **{n: [header(n), *([i, SCORES[i][v]] for i in IDS)] for n, v in each})
    )


def paired(header, times=(0, 3, 6, 12), flip=1):
    def row(v, s):
        return (v.id, *(cell for pair in zip(times, s, strict=True) for cell in pair[::flip]))

    return wide(header, row)


def dated(*headings):
    return wide(
        "|".join(["Patient", "OP-Datum", *headings]), lambda v, s: (v.id, f"2{v.n}.01.2022", *s)
    )


def carried(header, mark, blank=""):
    def again(v):
        return v.k == 3 and v.n < 6 and (v.id, "24 months", v.score, mark)

    return long(
        header, lambda v: (v.id, v.of("Baseline", "3m", "6m", "12m"), v.score, blank), again
    )


def twice(first, second, slip=0.0):
    return long(
        "record_id|month|score",
        lambda v: (v.id + first, v.month, v.score),
        lambda v: (v.id + second, v.month, v.score + slip * (v.row == 6)),
    )


def with_visit(label, score, *others, at=0):
    others = others or ("Pre-op", "3 months", "6 months", "12 months")
    return long(
        "patient|visit|score",
        lambda v: (v.id, v.of(*others), v.score),
        lambda v: v.k == at and (v.id, label, round(score(v), 1)),
    )


READ = {
    "entered later": long(
        "id|OP-Datum|Eingabedatum|Datum|Punkte",
        lambda v: (v.id, v.treated, v.day + LATER, v.day, v.score),
    ),
    "two unknown dates": long(
        "id|surgery date|datum A|datum B|score",
        lambda v: (v.id, v.treated, v.day + LATER + timedelta(v.noise(20)), v.day, v.score),
    ),
    "due date": long(
        "id|surgery date|visit due|visit date|score",
        lambda v: (v.id, v.treated, v.day - LATER, v.day, v.score),
    ),
    "index date": long(
        "id|index date|date opératoire|date du questionnaire|score",
        lambda v: (v.id, v.treated - LATER, v.treated, v.day, v.score),
    ),
    "months alone": long(
        "id|surgery|survey|score",
        lambda v: (
            v.id,
            v.treated,
            (v.treated.replace(day=15) + timedelta(v.month * 30.4)).replace(day=1),
            v.score,
        ),
    ),
    "own units": wide("ID|präop|Monate nach OP: 3|Monate nach OP: 6|Jahre nach OP: 1"),
    "own units apart": wide("ID|EPIC pre|Months EPIC 3|Months EPIC 6|Years EPIC 1"),
    "own units after": wide(
        "ID|EPIC pre|EPIC 3 postop months|EPIC 6 postop months|EPIC 1 postop year"
    ),
    "own units in rows": labelled(
        "Baseline", "Months post-op: 3", "Months post-op: 6", "Years post-op: 1"
    ),
    "unit column": long(
        "Patient|Zeit|Einheit|Wert",
        lambda v: (
            v.id,
            v.of("", 3, 6, 1),
            v.of("präoperativ", "Monate", "Monate", "Jahr"),
            v.score,
        ),
    ),
    "unit column unnamed": long(
        "id|fu|fu_type|score",
        lambda v: (v.id, v.of(0, 3, 6, 1), v.of("n/a", "mo", "mo", "yr"), v.score),
    ),
    "unit column of letters": long(
        "id|time|u|sex|score", lambda v: (v.id, v.of(0, 3, 6, 1), v.of(*"-MMY"), "M", v.score)
    ),
    "unit column before": long(
        "id|time|unit|score",
        lambda v: (
            v.id,
            v.of(2, 3, 6, 1),
            v.of("weeks before", "months", "months", "year"),
            v.score,
        ),
    ),
    "unit column with plurals": long(
        "id|time|eenheid|score",
        lambda v: (v.id, v.of(0, 3, 6, 1), v.of("pre", "month(s)", "month(s)", "year(s)"), v.score),
    ),
    "hours in a name": (wide("ID|pads24h_0|pads24h_3|pads24h_6|pads24h_12"), {"unit": "months"}),
    "last unit for all": wide("ID|EPIC 0|EPIC 3|EPIC 6|EPIC 12 months"),
    "summary, German": text(summed_up("Mittelwert (n=9)", "Std.-Abw."), ";", ","),
    "summary, unknown words": summed_up("Keskiarvo", "Keskihajonta", "Pienin", gap=[[]]),
    "summary, with numbers": summed_up("Average of 9 men", "1 SD"),
    "summary, sign": summed_up("Ø", "±"),
    "summary on top": [summed_up("Moyenne")[at] for at in (0, -1, *range(1, 10))],
    "answered": long(
        "id|Monat|epic_anzahl|Sexualfunktion", lambda v: (v.id, v.month, 24 + v.noise(3), v.score)
    ),
    "minutes": long(
        "id|month|epic_minutes|potency", lambda v: (v.id, v.month, 5 + v.noise(40), v.score)
    ),
    "per cent done": long(
        "id|month|EPIC % done|erectile", lambda v: (v.id, v.month, 60 + v.noise(40), v.score)
    ),
    "version": long(
        "id|month|score_version|result", lambda v: (v.id, v.month, 1 + v.noise(3), v.score)
    ),
    "counter": long("lfd. Nr.|Proband|Monat|Potenz", lambda v: (v.row, v.id, v.month, v.score)),
    "counter with gaps": long(
        "_n|id|month|kontinenz", lambda v: (2 * v.row, v.id, v.month, v.score)
    ),
    "counter of visits": long("id|seq|month|cont", lambda v: (v.id, v.k + 1, v.month, v.score)),
    "counter named id": long("ID|code|month|score", lambda v: (v.row, v.id, v.month, v.score)),
    "foreign baseline": wide(
        "ID|Aufnahme|Ausgangswert|3 Monate|6 Monate|12 Monate", lambda v, s: (v.id, s[0] - 3, *s)
    ),
    **{
        ahead: with_visit("Screening", lambda v: v.score - 2, ahead, "3m", "6m", "12m")
        for ahead in (
            "10 days in advance of surgery",
            "1 week to surgery",
            "T-2 weeks",
            "J-14",
            "2 uger før operation",
            "2 Wochen vorher",
            "1 semaine précédant l'opération",
            "2 semanas previas a la cirugía",
        )
    },
    "ahead, wide": wide("ID|EPIC 2 weeks ahead of surgery|EPIC 3m|EPIC 6m|EPIC 12m"),
    "entered twice": twice("--1", "--2"),
    "entered twice, lettered": twice("a", "b"),
    "entered twice, named": twice("_entry1", "_entry2"),
    "entered twice, copy": twice("", " (2)"),
    "entered twice, wide": [
        *wide("ID|pre|3m|6m|12m", lambda v, s: (f"{v.id}--1", *s)),
        *wide("", lambda v, s: (f"{v.id}--2", *s))[1:],
    ],
    "dates as headings": dated("18.01.2022", "25.04.2022", "25.07.2022", "24.01.2023"),
    "dates in headings": dated(
        *(f"EPIC {d}" for d in ("2022-01-18", "2022-04-25", "2022-07-25", "2023-01-24"))
    ),
    "dates in words": dated("Pre-op", "25 Apr 2022", "25 Jul 2022", "24 Jan 2023"),
    "SF_12 as a month": (wide("ID|SF_0|SF_3|SF_6|SF_12"), {"unit": "months"}),
    "IIEF6 as a month": (wide("ID|IIEF0|IIEF3|IIEF6|IIEF12"), {"unit": "months"}),
    **{
        pattern: wide(
            "|".join(["ID", *map(pattern.format, ("pre-op", "3 months", "6 months", "12 months"))])
        )
        for pattern in (
            "EORTC QLQ-PR 25 {}",
            "qor_40_{}",
            "{} WHO-5",
            "EQ-5D {}",
            "Score (max 100) {}",
            "Score out of 100 {}",
            "{} / 100",
            "24 h pad test {}",
            "6-minute walk {}",
            "Pads/day {}",
            "Vorlagen pro Tag {}",
            "Leaks per week {}",
            "Days dry {}",
            "Post-void residual {}",
        )
    },
    "number, then month": wide("ID|QoR-15 M0|QoR-15 M3|QoR-15 M6|QoR-15 M12"),
    "maximum, then number": (
        wide("ID|X 0 (/100)|X 3 (/100)|X 6 (/100)|X 12 (/100)"),
        {"unit": "months"},
    ),
    "rate, then number": (
        wide("ID|pads_per_day_0|pads_per_day_3|pads_per_day_6|pads_per_day_12"),
        {"unit": "months"},
    ),
    "daily, then number": (
        wide("ID|Pads/day 0|Pads/day 3|Pads/day 6|Pads/day 12"),
        {"unit": "months"},
    ),
    "rate in a long file": long(
        "id|surgery date|survey date|protections par jour",
        lambda v: (v.id, v.treated, v.day, v.score),
    ),
    "numbered package": labelled(
        "QoR-15 baseline", "QoR-15 3 months", "QoR-15 6 months", "QoR-15 1 year"
    ),
    "plain baseline": wide("ID|EPIC-26|EPIC-26 3m|EPIC-26 6m|EPIC-26 12m"),
    "plain baseline, numbered": wide("ID|QoR-15|QoR-15 3 months|QoR-15 6 months|QoR-15 12 months"),
    "plain baseline, German": wide("ID|Punktzahl|3 Monate|6 Monate|12 Monate"),
    "plain baseline, total": wide("ID|uf_total|uf_m3|uf_m6|uf_m12"),
    "a column for the baseline's form": long(
        "id|event|sexual_bl|sexual_fu",
        lambda v: (v.id, v.of(*EVENTS), *(("", v.score) if v.k else (v.score, ""))),
    ),
    "OpenClinica": long(
        "Event CRF ID|Study Subject ID|Site ID|Event|score",
        lambda v: (900 + v.row, v.id, v.n % 2, v.of(*EVENTS), v.score),
    ),
    "Rave": long(
        "RecordId|SubjectKey_Rave|InstanceName|score",
        lambda v: (900 + v.row, v.id, v.of(*EVENTS), v.score),
    ),
    "LimeSurvey": long(
        "Response ID|Token|Which visit?|score", lambda v: (v.row, v.id, v.of(*EVENTS), v.score)
    ),
    "Qualtrics, German": [
        ["StartDate", "IPAddress", "Progress", "ResponseId", "Q1", "Q2", "Q3", "SC0"],
        [
            "Startdatum",
            "IP-Adresse",
            "Fortschritt",
            "Antwort-ID",
            "Wie lautet Ihre Kennung?",
            "Welcher Termin?",
            "Wie war Ihre Sexualfunktion?",
            "Score",
        ],
        ['{"ImportId":"x"}'] * 8,
        *long(
            "",
            lambda v: (
                v.day,
                f"10.0.0.{v.noise(12)}",
                100,
                f"R_{v.row}x",
                v.id,
                v.of("Vor der OP", "3 Monate", "6 Monate", "12 Monate"),
                1 + v.noise(5),
                v.score,
            ),
        )[1:],
    ],
    "SurveyMonkey": [
        [
            "Respondent ID",
            "Collector ID",
            "What is your patient number?",
            "Which visit is this?",
            "Total score",
        ],
        ["", "", "Open-Ended Response", "Response", "Open-Ended Response"],
        *long("", lambda v: (1000 + v.row, 77, v.id, v.of(*EVENTS), v.score))[1:],
    ],
    "pairs, German": paired("ID|Monat_1|Wert_1|Monat_2|Wert_2|Monat_3|Wert_3|Monat_4|Wert_4"),
    "pairs, score first": paired(
        "ID|" + "|".join(f"FU{n} potency|FU{n} months" for n in range(4)), flip=-1
    ),
    "pairs, repeated": paired("ID" + "|Months|Score" * 4),
    "pairs, renamed": paired("ID|month|score|month.1|score.1|month.2|score.2|month.3|score.3"),
    "pairs, words": paired(
        "ID|" + "|".join(f"Visit {n}|IIEF5 {n}" for n in (1, 2, 3, 4)), ("pre", "3m", "6m", "1y")
    ),
    "pairs, baseline apart": wide(
        "ID|Baseline score|t1 (months)|score 1|t2 (months)|score 2|t3 (months)|score 3",
        lambda v, s: (v.id, s[0], 3, s[1], 6, s[2], 12, s[3]),
    ),
    "sheets, French": sheets("Préop", "M3", "M6", "1 an", Lisez_moi=[["Une feuille par visite"]]),
    "sheets, own headings": sheets("BL", "3m", "6m", "12m", header=lambda n: ["ID", f"EPIC {n}"]),
    "sheets, with patients": sheets(
        "Baseline",
        "Month 3",
        "Month 6",
        "Month 12",
        Patients=[["Patient", "Age"], *([i, 60] for i in IDS)],
    ),
    "sheets, numbered": sheets("1. Pre-op", "2. 3 months", "3. 6 months", "4. 1 year"),
    "sheets, named": sheets("QoR-15 pre", "QoR-15 3 months", "QoR-15 6 months", "QoR-15 12 months"),
    "turned, words": turned(wide("Visite|Préop|3 mois|6 mois|12 mois")),
    "turned, no corner": turned(wide("|Baseline|3 months|6 months|12 months")),
    "turned, with age": [
        ["Erectile function"],
        [],
        *turned(wide("Patient|Age|Pre-op|3m|6m|12m", lambda v, s: (v.id, 60 + v.n, *s))),
    ],
    "turned, with a mean": turned([["Monat", 0, 3, 6, 12], *summed_up("Mittelwert")[1:]]),
    "turned, named score": turned(wide("ID|EPIC pre|EPIC 3m|EPIC 6m|EPIC 12m")),
    "pasted points": text(
        long("id|PSA|Monat|Wert", lambda v: (v.id, 5.4, v.month, f"{v.score:.3f}")), ";", ","
    ),
    "pasted commas": text(
        long(
            "id|PSA|month|score", lambda v: (v.id, 5.4, v.month, f"{v.score:.3f}".replace(".", ","))
        ),
        "\t",
    ),
    "a mark on a row, latest first": (
        [carried("id|visit|score|flag", "X")[at] for at in (0, *range(-1, -43, -1))],
        where("flag", "X", negated=True),
    ),
    "a mark on a row with no score": (
        long(
            "id|month|score|flag",
            lambda v: (v.id, v.month, v.score, ""),
            lambda v: v.k == 3 and (v.id, 24, "", "missed"),
        ),
        where("flag", "missed", negated=True),
    ),
    "a count of answers": long(
        "id|month|epic_sexual_n|function", lambda v: (v.id, v.month, 4 + v.noise(3), v.score)
    ),
    "a count of answers, wide": wide(
        "ID|"
        + "|".join(f"{name} {m}m" for name in ("epic_antal", "potens") for m in (0, 3, 6, 12)),
        lambda v, s: (v.id, *(20 + v.noise(size) % 5 for size in (7, 8, 9, 10)), *s),
    ),
    "summary and more": summed_up("Median", "95% CI", "25th centile"),
    "the day before": labelled("The day before surgery", "drei Monate", "six mois", "douze mois"),
    "entered twice, one record": long(
        "id|month|score",
        lambda v: (v.id, v.month, v.score),
        lambda v: v.n == 2 and (f"{v.id}bis", v.month, v.score),
    ),
    "an unnamed date of treatment": long(
        "id|Stichtag|Datum|score", lambda v: (v.id, v.treated, v.day, v.score)
    ),
    "a token and dates": long(
        "Response ID|Token|surgery|survey date|score",
        lambda v: (v.row, v.id, v.treated, v.day, v.score),
    ),
    "pairs, lettered": paired("ID|" + "|".join(f"months_{n}|kont_{n}" for n in "abcd")),
    "IIEF6 with the baseline apart": (
        wide("ID|Baseline|IIEF_3|IIEF_6|IIEF_12"),
        {"unit": "months"},
    ),
    "a day that is a rate": (
        wide("ID|pads_day_0|pads_day_3|pads_day_6|pads_day_12"),
        {"unit": "months"},
    ),
    "sheets, two names for the patient": sheets(
        "0", "3", "6", "12", header=lambda n: ["ID" if n == "0" else "Patient", "EPIC"]
    ),
    "turned, under a title": [
        ["", "Patient"],
        *turned(wide("Visit|Group|pre|3m|6m|12m", lambda v, s: (v.id, "ab"[v.n % 2], *s))),
    ],
    "a mark on a row": (carried("id|visit|score|flag", "X"), where("flag", "X", negated=True)),
    "a code in single precision": (
        with_visit("24 months", lambda v: 0)[:1]
        + [
            r if r[2] else [*r[:2], "99.9000015258789"]
            for r in with_visit("24 months", lambda v: 0)[1:]
        ],
        {"missing_codes": ("99.9",)},
    ),
}

# What must be named, and the answer that gives the right table.
ASKED = {
    "dates that fit as well": (
        long(
            "id|surgery|survey date|visit date|score",
            lambda v: (v.id, v.treated, v.day + timedelta(183 * (v.k > 0)), v.day, v.score),
        ),
        ["survey date", "visit date"],
        {"survey_date": "visit date"},
    ),
    "a date with an unknown name": (
        long(
            "id|index_dt|knife_to_skin|survey date|score",
            lambda v: (v.id, v.treated - LATER, v.treated, v.day, v.score),
        ),
        ["index_dt", "knife_to_skin"],
        {"treatment_date": "knife_to_skin"},
    ),
    "hormones first": (
        long(
            "id|therapy start|surgery date|survey date|score",
            lambda v: (v.id, v.treated - LATER, v.treated, v.day, v.score),
        ),
        ["therapy start", "surgery date"],
        {"treatment_date": "surgery date"},
    ),
    "a calendar month": (
        long(
            "id|month|months since surgery|score", lambda v: (v.id, v.day.month, v.month, v.score)
        ),
        ['"month"', "months since surgery"],
        {"time": "months since surgery"},
    ),
    "last unit": (wide("ID|IIEF_0|IIEF_3|IIEF_6|IIEF_1y"), ["unit"], {"unit": "months"}),
    "renamed": (
        long(
            "id|month|EPIC|EPIC (neu)",
            lambda v: (v.id, v.month, *((v.score, "") if v.n < 5 else ("", v.score))),
        ),
        ["EPIC (neu)"],
        {"score": "EPIC + EPIC (neu)"},
    ),
    "renamed, wide": (
        wide("ID|epic_bl|epic_3m|epic_6m|epic_new_12m"),
        ["epic_new_12m"],
        timed("epic_new_12m", 12),
    ),
    "renamed outright": (
        long(
            "id|event|epic_sexual|esd",
            lambda v: (v.id, v.of(*EVENTS), *(("", v.score) if v.k > 2 else (v.score, ""))),
        ),
        ["epic_sexual", "esd"],
        {"score": "epic_sexual+esd"},
    ),
    "a column for each form": (
        long(
            "id|event|sf_a|sf_b|sf_c|sf_d",
            lambda v: (v.id, v.of(*EVENTS), *(v.score if k == v.k else "" for k in range(4))),
        ),
        ["sf_a", "sf_d"],
        {"score": "sf_a + sf_b + sf_c + sf_d"},
    ),
    "two forms": (
        long(
            "id|surgery|date|Bogen|Wert",
            lambda v: (v.id, v.treated, v.day, "A", v.score),
            lambda v: (v.id, v.treated, v.day + timedelta(1), "B", v.noise(30)),
        ),
        ["Bogen"],
        where("Bogen", "A"),
    ),
    "two coded forms": (
        long(
            "id|days|form_no|score",
            lambda v: (v.id, (v.day - v.treated).days, 1, v.score),
            lambda v: (v.id, (v.day - v.treated).days + 1, 2, v.noise(30)),
        ),
        ["form_no"],
        None,
    ),
    "a second instrument later": (
        long(
            "id|month|tool|score",
            lambda v: (v.id, v.month, "EPIC", v.score),
            lambda v: v.k and (v.id, v.month + 1, "IPSS", 9),
        ),
        ["tool"],
        where("tool", "EPIC"),
    ),
    "outcomes that share a baseline": (
        long(
            "id|Teil|month|score",
            lambda v: (v.id, "eins", v.month, v.score),
            lambda v: v.k < 2 and (v.id, "zwei", v.k, 50 + v.n),
        ),
        ["Teil"],
        where("Teil", "eins"),
    ),
    "a second operation": (
        long(
            "id|OP-Datum|Datum|score",
            lambda v: (v.id, v.treated, v.day, v.score),
            lambda v: v.n == 3 and (v.id, v.treated + timedelta(500), v.day + timedelta(500), 40),
        ),
        ["P04"],
        {"shared_ids": "first"},
    ),
    "a second episode": (
        long(
            "id|episode|month|score",
            lambda v: (v.id, 1, v.month, v.score),
            lambda v: v.n == 3 and (v.id, 2, v.month, 40),
        ),
        ["P04", "episode"],
        where("episode", "1"),
    ),
    "a second operation, wide": (
        [
            *wide("ID|Surgery date|pre|3m|6m|12m", lambda v, s: (v.id, v.treated, *s)),
            ["P04", "2023-05-05", 60, 20, 30, 40],
        ],
        ["P04"],
        {"shared_ids": "first"},
    ),
    "a second operation, one score": (
        long(
            "id|surgery date|month|score",
            lambda v: (v.id, v.treated, v.month, v.score),
            lambda v: v.row == 16 and (v.id, "2023-05-05", 3, 40),
        ),
        ["P04"],
        {"shared_ids": "first"},
    ),
    "a second course": (
        long("id|month|score", lambda v: (v.id, v.month, v.score))
        + [["P04", m, 40] for m in (-0.2, 3.1, 6)],
        ["P04"],
        {"shared_ids": "first"},
    ),
    "another outcome's range": (
        long(
            "id|month|Bogen|score",
            lambda v: (v.id, v.month, "A", v.score),
            lambda v: (v.id, v.month, "B", 120),
        ),
        ["Bogen"],
        where("Bogen", "A"),
    ),
    "before and after on day 0": (
        long(
            "id|month|stage|score",
            lambda v: (v.id, v.month, "ward" if v.k else "clinic", v.score),
            lambda v: v.k == 0 and (v.id, 0, "ward", 9),
        ),
        ["stage"],
        {"repeats": "first"},
    ),
    "one name for two visits": (
        labelled("pre", "1 month", "6 months", "1 month"),
        ["time 1"],
        None,
    ),
    "a lost point, in order": (
        long(
            "id|visit|score",
            lambda v: (v.id, f"{v.month} m", v.score),
            lambda v: v.k == 3 and (v.id, "15 m", round(v.score / 2, 1)),
        ),
        ["15 m"],
        timed("15 m", None),
    ),
    "a lost point, at the end": (
        labelled("pre", "3_months", "6_months", "15_years"),
        ["15_years"],
        timed("15_years", 12),
    ),
    "a cut heading": (wide("ID|EPIC_M0|EPIC_M1|EPIC_M6|EPIC_M1A"), ["EPIC_M1A"], None),
    "a cut heading, renamed": (wide("ID|epic_m0|epic_m1|epic_m6|epic_m1.1"), ["epic_m1.1"], None),
    "a flag that is blank": (
        carried("id|visit|score|ANL01FL", "", "Y"),
        ["ANL01FL"],
        {"imputed": "drop"},
    ),
    "entries that differ": (twice("--1", "--2", slip=5), ["P02--1"], {"repeats": "first"}),
    **{
        f"{name} {mark}": (
            carried(f"id|visit|score|{name}", mark, blank),
            [name],
            {"imputed": "drop"},
        )
        for name, mark, blank in (
            ("imputed", "1", "0"),
            ("Quelle", "fortgeschrieben", "beobachtet"),
            ("DTYPE", "WORST", ""),
            ("score_locf", "Y", "N"),
            ("herkomst", "doorgezet", "gemeten"),
        )
    },
    "imputed, wide": (
        wide("ID|pre|3m|6m|12m|24m|24m imputed", lambda v, s: (v.id, *s, s[3], "yes")),
        ["24m imputed"],
        {"imputed": "drop"},
    ),
    **{
        label: (with_visit(label, lambda v: v.score / 4, *others), [label], timed(label, None))
        for label, others in {
            "J0": (),
            "Day 0": ("Day -1", "3m", "6m", "12m"),
            "Tag 0": ("Aufnahme", "3m", "6m", "12m"),
            "0 h": (),
            "15 mois": (),
            "month_05_arm_1": EVENTS,
        }.items()
    },
    "a lost point, wide": (
        wide("ID|epic_0m|epic_15m|epic_3m|epic_6m|epic_12m", lambda v, s: (v.id, s[0], 20, *s[1:])),
        ["epic_15m"],
        timed("epic_15m", None),
    ),
    "a cut name": (
        labelled("baseline_arm_1", *(f"follow_up__month_{n}_arm_1" for n in (3, 6, 1))),
        ["follow_up__month_1_arm_1"],
        timed("follow_up__month_1_arm_1", 12),
    ),
    "a clash of names": (
        labelled("baseline_arm_1", "month_3_arm_1", "month_6_arm_1", "month_6_arm_1b"),
        ["arm_1b"],
        timed("month_6_arm_1b", 12),
    ),
    "an unknown baseline": (
        wide(
            "ID|Screening|Alkumittaus|3 kk|6 kk|12 kk", lambda v, s: (v.id, s[0] - v.noise(5), *s)
        ),
        ["Alkumittaus"],
        {"baseline": "Alkumittaus"},
    ),
    "an unknown baseline alone": (
        wide("ID|Alkumittaus|3 kk|6 kk|12 kk"),
        ["Alkumittaus"],
        timed("Alkumittaus", 0),
    ),
    "an unknown word for before": (
        with_visit("Screening", lambda v: v.score - 2, "2 weeks műtét előtt", "3m", "6m", "12m"),
        ["2 weeks"],
        timed("2 weeks műtét előtt", 0),
    ),
    "sheets in order": (sheets("T0", "T1", "T2", "T3"), ["T1", "an order"], None),
    "a sheet with an unknown name": (sheets("Alku", "3m", "6m", "12m"), ["Alku"], timed("Alku", 0)),
    "formulas in text": (
        long("id|month|score", lambda v: (v.id, v.month, v.score if v.n < 8 else "=SUM(C2:G2)")),
        ["formula"],
        None,
    ),
}

# Each is like one of the kinds above, and is no such thing.
ORDINARY = {
    "sorted as text": [
        labelled("0 mo", "3 mo", "6 mo", "12 mo")[at]
        for at in (0, *(4 * n + k for n in range(9) for k in (1, 4, 2, 3)))
    ],
    "two spellings of a visit": long(
        "id|visit|score",
        lambda v: (v.id, v.of("pre", "3m", "6m", "1 year" if v.n % 2 else "12m"), v.score),
    ),
    "entered the same week": long(
        "id|surgery date|survey date|date completed|discharge|last contact|score",
        lambda v: (
            v.id,
            v.treated,
            v.day,
            v.day + timedelta(v.noise(3)),
            v.treated + timedelta(2),
            v.treated + timedelta(430),
            v.score,
        ),
    ),
    "a slip in one date": long(
        "id|surgery date|month|score",
        lambda v: (v.id, v.treated + timedelta(v.row == 6), v.month, v.score),
    ),
    "rows pasted twice": labelled(*EVENTS) + labelled(*EVENTS)[1:9],
    "a sheet for each site": saved(
        workbook(
            North=wide("ID|epic_0|epic_3|epic_6|epic_12"),
            South=wide("ID|epic_0|epic_3|epic_6|epic_12")[:4],
        )
    ),
    "how it was answered": long(
        "id|month|mode|score", lambda v: (v.id, v.month, ("web", "paper")[v.noise(2)], v.score)
    ),
    "a main complaint": long(
        "id|month|complaint|score",
        lambda v: (v.id, v.month, ("urinary", "sexual")[v.n % 2], v.score),
    ),
    "an imputed covariate": long(
        "id|month|psa|psa_imputed|score", lambda v: (v.id, v.month, 4 + v.n, v.n % 2, v.score)
    ),
    "an age with its unit": long(
        "id|month|age|age_unit|score", lambda v: (v.id, v.month, 60 + v.n, "years", v.score)
    ),
    "a test at another visit": long(
        "id|month|score|creatinine",
        lambda v: (v.id, v.month, v.score, ""),
        lambda v: v.k == 1 and (v.id, 4, "", 70 + v.n),
    ),
    "details of surgery between": wide(
        "ID|Site ID|Surgery date|pre|Minutes|Blood loss|3m|6m|12m",
        lambda v, s: (v.id, v.n % 2, v.treated, s[0], 70 + v.noise(30), 50 + v.noise(40), *s[1:]),
    ),
    "days beside the visits": wide(
        "ID|epic pre|epic 3m|days 3m|epic 6m|days 6m|epic 12m|days 12m",
        lambda v, s: (v.id, s[0], s[1], 90 + v.n, s[2], 180 + v.n, s[3], 360 + v.n),
    ),
}


@pytest.mark.parametrize("name", [*READ, *ORDINARY])
def test_what_is_clear_is_read_without_a_question(name):
    case = (READ | ORDINARY)[name]
    file, settings = case if isinstance(case, tuple) else (case, {})
    intake = read(as_bytes(file), **settings)
    assert_same(intake)
    assert intake.cohort.unit == "months"


@pytest.mark.parametrize("name", ASKED)
def test_what_is_unclear_is_asked_once(name):
    file, named, answer = ASKED[name]
    question = problem(as_bytes(file))
    assert [each for each in named if each not in str(question)] == []
    if answer:
        assert set(answer) <= set(question.controls)
        assert_same(read(as_bytes(file), **answer))


def test_patients_numbered_within_a_site_are_not_entered_twice():
    rows = long("id|month|score", lambda v: (f"{v.n // 2}-{v.n % 2 + 1}", v.month, v.score))
    assert read(text(rows)).cohort.n_patients == len(RIGHT) / 4
