"""The Research Organization Registry (ROR) on this machine, and matching addresses against it."""

from graphres.register.installation import (
    ADVICE,
    RegisterStatus,
    identity,
    in_use,
    status,
    update,
)
from graphres.register.matcher import Register
from graphres.register.organisations import Match, Organisation

__all__ = [
    "ADVICE",
    "Match",
    "Organisation",
    "Register",
    "RegisterStatus",
    "identity",
    "in_use",
    "status",
    "update",
]
