"""The names a report takes, apart from the code behind them so that `--help` stays quick."""

FORMATS = ("table", "csv", "json", "markdown", "latex")
TABLES = ("ranking", "families", "rates", "tests", "friedman", "instances", "paper", "scaling")
RANK_CHART = "critical-difference"
SWEEP_CHARTS = ("phase", "scaling")
RATE_CHART = "rates"
CHARTS = (
    RATE_CHART,
    "cactus",
    "distribution",
    "convergence",
    "cost",
    "score",
    "size",
    *SWEEP_CHARTS,
    RANK_CHART,
)
EFFORTS = ("seconds", "evaluations", "flips")
