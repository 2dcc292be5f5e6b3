"""Example tables to fill in, which are read with no settings."""

from .settings import Layout

TEMPLATES: dict[Layout, str] = {
    "long": (
        "patient,month,score (0-100),age,nerve sparing\n"
        "example-1,0,80,61,yes\n"
        "example-1,3,25,61,yes\n"
        "example-1,12,55,61,yes\n"
        "example-2,0,65,70,no\n"
        "example-2,3,10,70,no\n"
        "example-2,12,30,70,no\n"
    ),
    "wide": (
        "patient,age,nerve sparing,score baseline (0-100),score 3 months,score 12 months\n"
        "example-1,61,yes,80,25,55\n"
        "example-2,70,no,65,10,30\n"
    ),
}
