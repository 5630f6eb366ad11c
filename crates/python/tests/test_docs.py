import re

import distributed
import pytest

from common import ROOT


def snippets(page):
    found = re.findall(r"```python\n(.*?)```", (ROOT / page).read_text("utf-8"), re.DOTALL)
    assert found
    return found


@pytest.mark.parametrize(
    "page", ["docs/python.md", "docs/hedging.md", "docs/capital.md", "crates/python/README.md"]
)
def test_the_snippets_run(page, client, monkeypatch):
    connect = distributed.Client
    address = client.scheduler.address
    # The page's scheduler is replaced by the one that the tests started.
    setup = {"Client": lambda _: connect(address, set_as_default=False)}
    monkeypatch.chdir(ROOT)
    for snippet in snippets(page):
        exec(snippet.replace("from dask.distributed import Client\n", ""), setup)


def test_the_tutorial_runs(monkeypatch):
    pyplot = pytest.importorskip("matplotlib.pyplot")
    pyplot.switch_backend("agg")
    monkeypatch.setattr(pyplot, "show", lambda: pyplot.gcf().canvas.draw())
    exec("".join(snippets("docs/majorant.md")), {})
