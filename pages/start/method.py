"""Method: the curve's four numbers, and the distributions behind them, to play with."""

import streamlit as st

from core.charts.method import density_chart, illustration_chart, illustration_table
from core.model.paper.illustration import Illustration, density_table
from pages.shared.charts import show_chart
from pages.shared.columns import stacking_columns

_SPREAD_HELP = "Near 0, all patients are alike. Near 1, any value is about as likely as another."


def show_curve() -> None:
    finding = st.container()
    controls, picture = stacking_columns([1, 2], "curve", gap="medium")
    start = Illustration()
    with controls:
        example = Illustration(
            s=st.slider(
                "**Baseline (S):** the score before treatment", 0.0, 100.0, start.s, 1.0, "%.0f"
            ),
            a=st.slider(
                "**Lasting loss (A):** the share of baseline that never returns",
                0.0,
                1.0,
                start.a,
                0.01,
                "percent",
            ),
            b=st.slider(
                "**Early loss (B):** the share of the long-term level that is missing at first",
                0.0,
                1.0,
                start.b,
                0.01,
                "percent",
            ),
            c=st.slider(
                "**Recovery time (C):** larger is slower", 0.5, 36.0, start.c, 0.5, "%.1f months"
            ),
        )
    finding.markdown(f"**{example.sentence()}** Four numbers make every curve: move them and see.")
    with picture:
        chart, table = illustration_chart(example), illustration_table(example)
        show_chart(chart, table, "recovery-curve", title="A recovery curve (illustration)")


def show_distributions() -> None:
    st.subheader("Similar patients still differ", anchor=False)
    st.markdown(
        "Age, baseline and the other covariates set a patient's likeliest A, B and C: the *mode*. "
        "His own values lie around it, by a *spread* that the fit learns from the cohort. "
        "Each distribution has a single peak, so a forecast has one likeliest curve."
    )
    shares, times = stacking_columns(2, "distributions", border=True)
    with shares:
        st.markdown("**The beta:** for A, for B, and for a score around its curve")
        mode = st.slider("Mode of the beta", 0.0, 1.0, 0.3, 0.01)
        spread = st.slider("Spread of the beta", 0.01, 0.99, 0.1, 0.01, help=_SPREAD_HELP)
        table = density_table("beta", mode, spread)
        show_chart(density_chart(table, mode, "Share"), table, "beta", title="A beta distribution")
    with times:
        st.markdown("**The gamma:** for the recovery time C")
        mode = st.slider("Mode of the gamma", 1.0, 36.0, 9.0, 0.5, "%.1f months")
        spread = st.slider("Spread of the gamma", 0.01, 0.99, 0.2, 0.01, help=_SPREAD_HELP)
        table = density_table("gamma", mode, spread)
        chart = density_chart(table, mode, "Months")
        show_chart(chart, table, "gamma", title="A gamma distribution")


def show_small_print() -> None:
    st.subheader("What the model cannot do", anchor=False)
    st.markdown(
        "- Every curve drops at treatment, then rises, and never passes the baseline. An outcome "
        "that improves on its baseline, or declines later, does not suit it.\n"
        "- A difference between classes is an association in the cohort, not a proven effect.\n"
        "- It has not been clinically validated. The Trust pages show how it does on your patients."
    )
    with st.expander("The equations"):
        st.markdown("With scores mapped to between 0 and 1, a patient's curve after treatment is")
        st.latex(r"f(t) = S\,(1 - A)\,\bigl(1 - B\,e^{-t/C}\bigr).")
        st.markdown("His covariates $x$ set the modes, and each $\\phi$ is a spread:")
        st.latex(
            r"\begin{aligned}"
            r"A &\sim \operatorname{beta}(\operatorname{logistic}(z_A + b_A \cdot x),\ \phi_A)\\"
            r"B &\sim \operatorname{beta}(\operatorname{logistic}(z_B + b_B \cdot x),\ \phi_B)\\"
            r"C &\sim \operatorname{gamma}(\exp(z_C + b_C \cdot x),\ \phi_C)\\"
            r"y(t) &\sim \theta \operatorname{Bernoulli}(p)"
            r" + (1 - \theta) \operatorname{beta}(f(t),\ \phi_M)"
            r"\end{aligned}"
        )
        st.markdown(
            "The last line lets a score $y$ be exactly the worst or the best possible. "
            "The Fit page sets the priors of $z$, $b$ and $\\phi$."
        )
    st.caption(
        "The model is that of Wang, Rudin, McCormick and Gore, "
        "“Modeling Recovery Curves With Application to Prostatectomy”."
    )


show_curve()
show_distributions()
show_small_print()
