"""Tables as the manual writes them."""

import pandas as pd


def print_markdown(table: pd.DataFrame, title: str = "") -> None:
    if title:
        print(f"{title}\n")
    heading = [str(name) for name in table.columns]
    rows: list[list[str]] = [heading, ["---"] * len(heading), *table.to_numpy().tolist()]
    for cells in rows:
        print(f"| {' | '.join(cells)} |")
    print()
