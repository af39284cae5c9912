"""The errors that users can act on. Each message is one line that names the cause."""


class GraphresError(Exception):
    """The base of every error that graphres raises on purpose."""


class InputError(GraphresError):
    """A file, a record or an argument cannot be used."""


class NotFoundError(InputError):
    """No author, mention, paper or decision goes by that name or id."""


class ContradictionError(InputError):
    """A decision contradicts an earlier one, or the papers themselves."""


class StoreError(GraphresError):
    """Neo4j cannot be fetched, started, reached or written to."""


class BusyError(StoreError):
    """Another process is writing to the library."""
