"""Tables as the manual writes them."""

import pandas as pd


def print_markdown(table: pd.DataFrame, title: str = "") -> None:
    if title:
        print(f"{title}\n")
    for cells in [list(table), ["---"] * table.shape[1], *table.to_numpy().tolist()]:
        print(f"| {' | '.join(cells)} |")
    print()
