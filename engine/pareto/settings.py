"""The Pareto study's keys, and its cost catalogue."""

from dataclasses import dataclass
from typing import Any

from ..economics import UnitCost, ValueSettings
from ..hazard import StormSettings
from ..settings import SearchSettings, Upload, setting

MEASURES = {"switch": "Switches", "underground": "Undergrounding", "der": "PV and batteries"}


@dataclass(frozen=True)
class Asset:
    """A row of the catalogue, and the keys that price it."""

    title: str
    unit: str
    capital: str
    upkeep: str
    life: str
    per_year: str


def _asset(title: str, stem: str, unit: str) -> Asset:
    per = "" if unit == "switch" else f"_per_{unit.lower()}"
    yearly = f"{per or '_per'}_year"
    keys = (f"capital{per}", f"upkeep{yearly}", "life_years", f"cost{yearly}")
    return Asset(title, unit, *(f"{stem}_{key}" for key in keys))


ASSETS = {
    "switch": _asset("Remote-controlled switch", "switch", "switch"),
    "underground": _asset("Undergrounding", "underground", "km"),
    "battery": _asset("Battery", "battery", "kWh"),
    "pv": _asset("PV", "pv", "kW"),
}


def _capital(default: float, per: str) -> Any:
    return setting("number", default, "Capital cost", "Paid once.", unit=f"{{currency}}/{per}")


def _upkeep(default: float, per: str) -> Any:
    return setting(
        "number", default, "Upkeep", "Paid every year.", unit=f"{{currency}}/{per} a year"
    )


def _life(default: float) -> Any:
    help = "The capital is repaid over this time."
    return setting("number", default, "Lifetime", help, unit="years", limits=(1, 200))


def _per_year(per: str) -> Any:
    help = "If given, this replaces capital, upkeep and lifetime."
    return setting("number", None, "Yearly cost", help, unit=f"{{currency}}/{per} a year")


@dataclass(frozen=True, kw_only=True)
class ParetoSettings(StormSettings, ValueSettings, SearchSettings):
    budget_per_year: float | None = setting(
        "number",
        None,
        "Budget",
        "Picks the best plan that costs no more than this; the whole front is still found.",
        unit="{currency} a year",
        resolves=False,
    )
    measures: tuple[str, ...] = setting(
        "choices", tuple(MEASURES), "Measures", "What a plan may buy.", options=MEASURES
    )
    objective: str = setting(
        "choice",
        "ens",
        "Objective",
        "What the plans reduce: the average loss, the loss weighted by each load's priority, or "
        "the average loss in the worst storms.",
        options={
            "ens": "Expected energy not supplied",
            "weighted_ens": "Priority-weighted energy not supplied",
            "cvar": "Tail risk (CVaR)",
        },
    )
    cvar_level: float = setting(
        "number",
        0.95,
        "Tail level",
        "At 0.95, tail risk is the average loss in the worst 5% of storms.",
        limits=(0.5, 0.99),
    )
    restoration: str = setting(
        "choice",
        "outward",
        "Restoration rule",
        "How long a zone waits: for every repair between it and the substation in turn, for the "
        "longest of them, or, as the paper prints it, only for its own.",
        options={
            "outward": "Outward from the substation",
            "parallel": "A crew in every zone",
            "published": "Own repairs only (as published)",
        },
    )
    use_ties: bool = setting(
        "flag",
        True,
        "Close open ties after the storm",
        "Undamaged zones are fed through a normally open line, whatever its rating.",
    )
    count_manual_switches: bool = setting(
        "flag",
        False,
        "Count manual switches as remote",
        "Treats load-break switches and disconnectors as remote-controlled already.",
    )
    scenarios: int = setting(
        "integer",
        1000,
        "Scenarios",
        "Sampled storms that guide the search; five times as many fresh ones score the result.",
        limits=(100, 20_000),
    )
    generations: int | None = setting(
        "integer",
        None,
        "Generations",
        "The length of the search; if empty, it follows the network's size.",
        limits=(1, 100_000),
    )
    profiles: Upload | None = setting(
        "table",
        None,
        "Hourly load and PV",
        "A table of load_pu and pv_pu for sizing DER; without one, a synthetic year is used.",
    )

    switch_capital: float = _capital(14_520.0, "switch")
    switch_upkeep_per_year: float = _upkeep(435.0, "switch")
    switch_life_years: float = _life(40.0)
    switch_cost_per_year: float | None = _per_year("switch")
    underground_capital_per_km: float = _capital(170_751.0, "km")
    underground_upkeep_per_km_year: float = _upkeep(1_772.0, "km")
    underground_life_years: float = _life(40.0)
    underground_cost_per_km_year: float | None = _per_year("km")
    battery_capital_per_kwh: float = _capital(156.0, "kWh")
    battery_upkeep_per_kwh_year: float = _upkeep(5.0, "kWh")
    battery_life_years: float = _life(15.0)
    battery_cost_per_kwh_year: float | None = _per_year("kWh")
    pv_capital_per_kw: float = _capital(1_081.0, "kW")
    pv_upkeep_per_kw_year: float = _upkeep(32.0, "kW")
    pv_life_years: float = _life(15.0)
    pv_cost_per_kw_year: float | None = _per_year("kW")

    def unit_cost(self, asset: str) -> UnitCost:
        keys = ASSETS[asset]
        if (per_year := getattr(self, keys.per_year)) is not None:
            return UnitCost(per_year)
        capital, upkeep, life = (
            getattr(self, key) for key in (keys.capital, keys.upkeep, keys.life)
        )
        return UnitCost.from_capital(capital, upkeep, life, self.discount_rate)
