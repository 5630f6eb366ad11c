from collections.abc import Callable
from typing import TypeAlias, final

import numpy as np
from numpy.typing import NDArray

from ._dask import Cluster
from ._input import Functions

_Array: TypeAlias = NDArray[np.float64]
_Progress: TypeAlias = Callable[[int, int], object] | None
# A cluster, or a number of threads.
_Place: TypeAlias = Cluster | str | None
# A report as JSON, and as a table.
_Printed: TypeAlias = tuple[str, str]

VERSION: str
SOURCES: str
MAX_VALUES: int

@final
class Job:
    @property
    def functions(self) -> Functions | None: ...
    @staticmethod
    def open(path: str) -> Job: ...
    @staticmethod
    def from_json(text: str, functions: Functions | None) -> Job: ...
    @property
    def warnings(self) -> list[str]: ...
    def to_json(self) -> str: ...
    def with_seed(self, seed: str) -> Job: ...
    def estimate(self, place: _Place, progress: _Progress) -> _Printed: ...
    def solve(self, place: _Place, progress: _Progress) -> _Printed: ...
    def check(self, place: _Place, progress: _Progress) -> _Printed: ...
    def levels(self, place: _Place, progress: _Progress) -> _Printed: ...
    def bounds(self, p: float | None, beta_plus: float | None) -> _Printed: ...
    def sample(
        self,
        paths: str,
        sticks: list[str],
        is_infimum: bool,
        threads: str | None,
        progress: _Progress,
    ) -> list[_Array]: ...
    def faces(
        self, paths: str, sticks: str, threads: str | None, progress: _Progress
    ) -> tuple[list[_Array], int]: ...
    def increments(self, times: _Array, threads: str | None, progress: _Progress) -> _Array: ...

@final
class Worker:
    def __new__(cls, job: Job) -> Worker: ...
    def execute(self, tasks: str) -> str: ...
