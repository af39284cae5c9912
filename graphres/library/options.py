"""How to resolve: the user's choices, checked, and the method that they name."""

import os
from collections.abc import Callable, Mapping
from dataclasses import dataclass, replace
from hashlib import blake2b
from pathlib import Path
from typing import Any

import orjson

from graphres import institutions, resolver
from graphres.errors import InputError
from graphres.resolver.protocol import Constraints, Resolution, Settings

DEFAULT_MODEL = "default"


@dataclass(frozen=True)
class Options:
    """What decides the authors. A library keeps those of its last run."""

    model: str = DEFAULT_MODEL  # or a folder's absolute path
    method: str = "ensemble"
    fusion: str = "stacking"
    strictness: float = 0.5

    def check(self) -> None:
        """Raise `InputError` if the method, the model or the fusion does not exist."""
        self.resolver()([], Constraints(), self.settings(), None, None)

    def settings(self, jobs: int | None = 1, scheduler: str | None = None) -> Settings:
        if jobs is not None and jobs < 1:
            raise InputError(f"jobs must be at least 1, not {jobs}.")
        model = None if self.model == DEFAULT_MODEL else Path(self.model)
        if model and not model.is_dir():
            raise InputError(f"{model} is not a model's folder. Name one, or '{DEFAULT_MODEL}'.")
        return Settings(model, self.fusion, self.strictness, jobs or _cores(), scheduler)

    def resolver(self) -> Callable[..., Resolution]:
        if self.method == "ensemble":
            return resolver.resolve
        from graphres import methods

        return methods.get(self.method)

    def fingerprint(self) -> str:
        """Changes with the options, the files of the model, the register and graphres itself."""
        from importlib.metadata import version

        from graphres.ensemble.model import DEFAULT

        depends_on = f"{self} {version('graphres')} {institutions.fingerprint()}"
        digest = blake2b(depends_on.encode(), digest_size=8)
        folder = DEFAULT if self.model == DEFAULT_MODEL else Path(self.model)
        for path in sorted(p for p in folder.iterdir() if p.is_file()):
            digest.update(path.read_bytes())
        return digest.hexdigest()


def choose(earlier: dict[str, Any] | None = None, **given: Any) -> Options:
    """The options given, and for those that are None the earlier ones or the defaults."""
    given = {name: value for name, value in given.items() if value is not None}
    if given.get("model", DEFAULT_MODEL) != DEFAULT_MODEL:
        given["model"] = str(Path(given["model"]).resolve())
    options = Options(**{**(earlier or {}), **given})
    if not 0 <= options.strictness <= 1:
        raise InputError(f"strictness must be from 0 to 1, not {options.strictness}.")
    return options


def library_options(state: Mapping[str, Any], ensemble: bool = False, **given: Any) -> Options:
    """The options with which a library resolves, explains and matches: those of its last run.

    Only the ensemble can explain or match, so with `ensemble` another method's model is set aside.
    """
    options = choose(orjson.loads(state.get("options", "{}")), **given)
    if ensemble and options.method != "ensemble":
        return replace(options, method="ensemble", model=DEFAULT_MODEL)
    if options.model != DEFAULT_MODEL and not (given.get("model") or Path(options.model).is_dir()):
        raise InputError(
            f"The library's model is no longer at {options.model}. Name its folder, or "
            f"'{DEFAULT_MODEL}', with `graphres resolve --model`."
        )
    return options


def _cores() -> int:
    return len(os.sched_getaffinity(0)) if hasattr(os, "sched_getaffinity") else os.cpu_count() or 1
