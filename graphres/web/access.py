"""Who may reach the service, and with how much."""

import hmac
from dataclasses import dataclass, field
from ipaddress import ip_address

from graphres.errors import InputError

MB = 10**6
SHORTEST_TOKEN = 16


@dataclass(frozen=True)
class Access:
    """With no token, only this machine is served."""

    token: str | None = field(default=None, repr=False)
    hosts: frozenset[str] = frozenset()  # the names, in lower case, that lead here from elsewhere
    max_upload: int = 200 * MB

    def check(self, address: str) -> None:
        """Refuse to open the library to other machines with no token, or with a weak one."""
        if self.token is None:
            if not is_loopback(address) or self.hosts:
                raise InputError(
                    "Serving other machines needs a token. Set GRAPHRES_TOKEN to a secret, "
                    "such as the output of `openssl rand -hex 16`."
                )
        elif len(self.token) < SHORTEST_TOKEN or not all("!" <= c <= "~" for c in self.token):
            raise InputError(
                f"GRAPHRES_TOKEN needs at least {SHORTEST_TOKEN} ASCII characters and no spaces."
            )

    def reconciliation_key(self) -> str:
        """What stands for the token in the address of a client that cannot send headers.

        Addresses get saved and logged, so it opens only the routes that reconcile, which only read.
        """
        return hmac.new((self.token or "").encode(), b"reconcile", "sha256").hexdigest()[:32]

    def knows(self, host: str) -> bool:
        """Whether a request may name this host. A stranger's name may have been pointed here."""
        if self.token is None:
            return is_loopback(host)
        return host == "localhost" or host in self.hosts or _is_address(host)


def is_loopback(host: str) -> bool:
    """
    >>> [is_loopback(host) for host in ("localhost", "::1", "0.0.0.0", "127.0.0.1.example")]
    [True, True, False, False]
    """
    return host == "localhost" or (_is_address(host) and ip_address(host).is_loopback)


def _is_address(host: str) -> bool:
    try:
        ip_address(host)
    except ValueError:
        return False
    return True
