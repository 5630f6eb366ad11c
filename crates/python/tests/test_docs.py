import os
import re
import subprocess

import distributed
import pytest

from common import COMMAND, ROOT


def snippets(page, language="python"):
    found = re.findall(rf"```{language}\n(.*?)```", (ROOT / page).read_text("utf-8"), re.DOTALL)
    assert found
    return found


@pytest.mark.parametrize("page", ["docs/python.md", "crates/python/README.md"])
def test_the_snippets_run(page, client, monkeypatch):
    connect = distributed.Client
    address = client.scheduler.address
    # The page's scheduler is replaced by the one that the tests started.
    setup = {"Client": lambda _: connect(address, set_as_default=False)}
    monkeypatch.chdir(ROOT)
    for snippet in snippets(page):
        exec(snippet.replace("from dask.distributed import Client\n", ""), setup)


@pytest.mark.parametrize("page", ["docs/hedging.md", "docs/capital.md"])
def test_a_tutorial_runs_in_an_empty_folder_and_prints_what_it_shows(page, tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    monkeypatch.setenv("PATH", str(COMMAND.parent), prepend=os.pathsep)
    script = "".join(snippets(page, "sh"))
    printed = subprocess.run(["sh", "-ec", script], capture_output=True, text=True, check=True)
    shown = "".join(snippets(page, "text"))
    assert set(re.findall(r"\d\.\d+", shown)) <= set(re.findall(r"\d\.\d+", printed.stdout))
    exec("".join(snippets(page)), {})


def test_the_majorant_is_drawn(monkeypatch):
    pyplot = pytest.importorskip("matplotlib.pyplot")
    pyplot.switch_backend("agg")
    monkeypatch.setattr(pyplot, "show", lambda: pyplot.gcf().canvas.draw())
    exec("".join(snippets("docs/majorant.md")), {})
