"""From a file to a cohort. `intake` runs the stages, each of which has a folder.

`formats` makes a grid of the bytes, and `table` names its columns. `choices` weighs the candidates
for each role, and `layouts` lists the cells that hold scores. `scores`, `times` and `covariates`
read them, while `doubts` asks about whatever that reading leaves unexplained.
"""
