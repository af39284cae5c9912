"""What a `Library` answers with: plain data, which `dataclasses.asdict` turns into JSON."""

from graphres.library.views.audit import *  # noqa: F403
from graphres.library.views.authors import *  # noqa: F403
from graphres.library.views.changes import *  # noqa: F403
from graphres.library.views.decisions import *  # noqa: F403
from graphres.library.views.evidence import *  # noqa: F403
from graphres.library.views.institutions import *  # noqa: F403
