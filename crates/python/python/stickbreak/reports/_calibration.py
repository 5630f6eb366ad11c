"""The report of `calibrate`."""

from __future__ import annotations

from dataclasses import asdict, dataclass
from typing import TYPE_CHECKING, Any

from ._base import BaseReport

if TYPE_CHECKING:
    import pandas


@dataclass(frozen=True)
class FittedQuote:
    """A quote, with the market's numbers and the model's."""

    expiry: float
    """In years."""
    strike: float
    """Its strike."""
    option: str
    """The option whose prices these are: "call" or "put"."""
    market_price: float
    """The price that the fit aimed at."""
    model_price: float
    """The model's price."""
    market_volatility: float
    """The Black-Scholes volatility that gives the market's price."""
    model_volatility: float
    """And the one that gives the model's."""


@dataclass(frozen=True)
class Fit:
    """How well the model matches the quotes."""

    price_rmse: float
    """The root mean square error in price, with no weights."""
    volatility_rmse: float
    """The same in volatility."""
    converged: bool
    """Whether the search ended where no small step fits better."""
    warnings: tuple[str, ...]
    """What the fit cannot know."""
    quotes: tuple[FittedQuote, ...]
    """Every quote, in the order given."""


@dataclass(frozen=True, repr=False)
class CalibrationReport(BaseReport):
    """The result of `calibrate`. Its `job` has the fitted `model` or `periods`."""

    fit: Fit
    """How well they match the quotes."""

    def to_frame(self) -> pandas.DataFrame:
        """A row for each quote, with the fields of `FittedQuote`. It needs pandas."""
        try:
            import pandas
        except ImportError as error:
            raise ImportError("to_frame needs pandas: pip install pandas") from error
        return pandas.DataFrame([asdict(quote) for quote in self.fit.quotes])

    @staticmethod
    def _own_fields(data: dict[str, Any]) -> dict[str, Any]:
        fit = data["fit"]
        quotes = tuple(FittedQuote(**quote) for quote in fit["quotes"])
        return {"fit": Fit(**fit | {"warnings": tuple(fit["warnings"]), "quotes": quotes})}
