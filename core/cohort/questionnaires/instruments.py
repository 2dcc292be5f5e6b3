"""The questionnaires whose range and direction are known."""

from typing import Literal

from ..scale import Scale

InstrumentKey = Literal[
    "epic-26-sexual",
    "epic-26",
    "ucla-pci-sexual",
    "ucla-pci",
    "iief-5",
    "shim",
    "iief-ef",
    "ipss",
    "other",
]

# "other" has no entry: it says that the score is none of these, whatever its column is called.
INSTRUMENTS: dict[InstrumentKey, Scale] = {
    "epic-26-sexual": Scale(low=0, high=100, instrument="EPIC-26 sexual", sexual_function=True),
    "epic-26": Scale(low=0, high=100, instrument="EPIC-26"),
    "ucla-pci-sexual": Scale(low=0, high=100, instrument="UCLA-PCI sexual", sexual_function=True),
    "ucla-pci": Scale(low=0, high=100, instrument="UCLA-PCI"),
    "iief-5": Scale(low=5, high=25, instrument="IIEF-5", sexual_function=True),
    "shim": Scale(low=1, high=25, instrument="SHIM", sexual_function=True),
    "iief-ef": Scale(low=1, high=30, instrument="IIEF erectile domain", sexual_function=True),
    "ipss": Scale(low=0, high=35, instrument="IPSS", higher_is_worse=True),
}
