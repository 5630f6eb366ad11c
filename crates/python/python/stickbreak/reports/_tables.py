"""The results of an estimate as rows, for pandas and for notebooks."""

from __future__ import annotations

import html
import math
from collections.abc import Sequence
from typing import TYPE_CHECKING, Any

if TYPE_CHECKING:
    from ._estimates import Estimate, Report

# A notebook shows at most this many rows: half from each end.
_MOST_ROWS = 60


def _rows(report: Report) -> list[Estimate]:
    """The results, and then any totals."""
    total = report.total or ()
    return [*report.results, *(total if isinstance(total, tuple) else [total])]


def columns(report: Report) -> dict[str, list[Any]]:
    """The columns of the command's CSV, with None where a payoff lacks a key."""
    payoffs, results = report.job["payoffs"], _rows(report)
    payoffs = payoffs * (len(report.results) // len(payoffs))
    payoffs += [{"kind": "total"}] * (len(results) - len(payoffs))
    keys = dict.fromkeys(["name", *(key for payoff in payoffs for key in payoff)])
    table: dict[str, list[Any]] = {key: [payoff.get(key) for payoff in payoffs] for key in keys}
    if results[0].spot is not None:
        table["spot"] = [result.spot for result in results]
    table |= {
        "value": [result.value for result in results],
        "std_error": [result.std_error for result in results],
        "bias": [result.bias for result in results],
        "low": [result.interval[0] for result in results],
        "high": [result.interval[1] for result in results],
        "converged": [result.converged for result in results],
    }
    for name in report.job.get("sensitivities", []):
        table[name] = [result.sensitivities[name].value for result in results]
        table[f"{name}_std_error"] = [result.sensitivities[name].std_error for result in results]
    return table


def to_html(report: Report) -> str:
    """A table, and below it the warnings."""
    table = {
        key: cells
        for key, cells in columns(report).items()
        if set(map(type, cells)) != {type(None)}
    }
    rows = []
    for index, result in enumerate(_rows(report)):
        cells = [_cell(key, cells[index], result) for key, cells in table.items()]
        rows.append(_row("td", [str(index), *cells]))
    warnings = [
        f"<li>payoffs[{index % len(report.job['payoffs'])}]: {_escape(warning)}</li>"
        for index, result in enumerate(report.results)
        for warning in _warnings(result)
    ]
    confidence = report.job["estimator"]["confidence"]
    body = _shortened(rows, _row("td", ["…"] * (len(table) + 1)))
    # The classes keep MathJax from reading dollars in a name.
    return (
        '<div class="tex2jax_ignore mathjax_ignore">'
        f"<table><thead>{_row('th', ['', *table])}</thead><tbody>{body}</tbody></table>"
        f"<p>low and high are the ends of a {100 * confidence:.10g}% interval.</p>"
        f"<ul>{_shortened(warnings, '<li>…</li>')}</ul></div>"
    )


def _warnings(result: Estimate) -> list[str]:
    named = result.sensitivities.items()
    return [*result.warnings, *(f"{name}: {text}" for name, of in named for text in of.warnings)]


def _cell(key: str, value: object, result: Estimate) -> str:
    if not isinstance(value, float):
        return "" if value is None else str(value)
    if key.endswith("std_error") or key == "bias":
        return f"{value:.2g}"
    interval = result.sensitivities.get(key, result).interval
    radius = (interval[1] - interval[0]) / 2
    if key in ("value", "low", "high", *result.sensitivities) and radius > 0 and value != 0:
        # Enough decimals for two digits of the radius, and of the value itself.
        value = round(value, 1 - math.floor(math.log10(min(radius, abs(value)))))
    return f"{value:.15g}"


def _row(tag: str, cells: Sequence[str]) -> str:
    return "<tr>" + "".join(f"<{tag}>{_escape(cell)}</{tag}>" for cell in cells) + "</tr>"


def _escape(text: str) -> str:
    # JupyterLab looks for a pair of dollars within one element.
    return html.escape(text).replace("$", "<span>$</span>")


def _shortened(items: list[str], gap: str) -> str:
    half = _MOST_ROWS // 2
    return "".join(items if len(items) <= _MOST_ROWS else [*items[:half], gap, *items[-half:]])
