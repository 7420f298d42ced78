"""Money: yearly costs of assets, and the value of avoided outages."""

from dataclasses import dataclass
from typing import Any

from .settings import Settings, setting


@dataclass(frozen=True, kw_only=True)
class MoneySettings(Settings):
    currency: str = setting(
        "text",
        "€",
        "Currency",
        "A label for all sums of money; nothing is converted.",
        limits=(1, 8),
        resolves=False,
    )


@dataclass(frozen=True, kw_only=True)
class ValueSettings(MoneySettings):
    voll_per_kwh: float = setting(
        "number",
        20.0,
        "Value of lost load (VoLL)",
        "What one kWh not supplied costs customers.",
        unit="{currency}/kWh",
        limits=(0, 1e9),
        slider=(0, 200, 1),
        resolves=False,
    )
    events_per_year: float = setting(
        "number",
        0.1,
        "Storm frequency",
        "How often a storm of this strength strikes; 0.1 is once in ten years.",
        unit="per year",
        limits=(0, 365),
        slider=(0.01, 2, 0.01),
        resolves=False,
    )
    discount_rate: float = setting(
        "number",
        0.075,
        "Discount rate",
        "Turns capital into a yearly cost; 0.075 is 7.5%.",
        limits=(0, 1),
    )

    def priced(
        self, per_year: float | None, capital: float, upkeep_per_year: float, life_years: float
    ) -> "UnitCost":
        """A yearly cost, where one is given, replaces the other three."""
        if per_year is not None:
            return UnitCost(per_year)
        return UnitCost.from_capital(capital, upkeep_per_year, life_years, self.discount_rate)


def capital_setting(default: float, per: str, **details: Any) -> Any:
    return setting(
        "number", default, "Capital cost", "Paid once.", unit=f"{{currency}}/{per}", **details
    )


def upkeep_setting(default: float, per: str) -> Any:
    return setting(
        "number", default, "Upkeep", "Paid every year.", unit=f"{{currency}}/{per} a year"
    )


def life_setting(default: float) -> Any:
    help = "The capital is repaid over this time."
    return setting("number", default, "Lifetime", help, unit="years", limits=(1, 200))


def yearly_setting(per: str) -> Any:
    help = "If given, this replaces capital, upkeep and lifetime."
    return setting("number", None, "Yearly cost", help, unit=f"{{currency}}/{per} a year")


@dataclass(frozen=True, kw_only=True)
class UndergroundingSettings(ValueSettings):
    underground_capital_per_km: float = capital_setting(
        170_751.0, "km", slider=(10_000, 1_000_000, 10_000)
    )
    underground_upkeep_per_km_year: float = upkeep_setting(1_772.0, "km")
    underground_life_years: float = life_setting(40.0)
    underground_cost_per_km_year: float | None = yearly_setting("km")


def annuity_factor(discount_rate: float, life_years: float) -> float:
    """The yearly payment that repays one unit of capital."""
    if discount_rate < 1e-9:
        return 1 / life_years
    return discount_rate / (1 - (1 + discount_rate) ** -life_years)


@dataclass(frozen=True)
class UnitCost:
    """The cost of one unit of an asset. `capital` is None where only a yearly cost was given."""

    per_year: float
    capital: float | None = None

    @classmethod
    def from_capital(
        cls, capital: float, upkeep_per_year: float, life_years: float, discount_rate: float
    ) -> "UnitCost":
        return cls(capital * annuity_factor(discount_rate, life_years) + upkeep_per_year, capital)
