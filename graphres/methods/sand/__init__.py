"""Self-training associative disambiguation: SAND, and SLAND where claims give the examples.

Ferreira, "Contributions for solving the author name ambiguity problem in bibliographic
citations", 2012, chapter 4, in its configuration SAND-2.
"""

from collections import Counter, defaultdict

import numpy as np

from graphres.methods.common import blocking
from graphres.methods.common.blocking import Blocks
from graphres.methods.protocol import MethodContext
from graphres.methods.sand.associative import Associations
from graphres.sparse.arrays import Ints, Mask
from graphres.sparse.bags import Bag, bag

_POPULAR = -3.5  # log10 share of researchers from which a surname is popular
_FEATURES = 12  # the rarest of each field, of a mention
_FOLDS = 5
_FEW = 10  # examples, below which cross-validation says nothing
_TRIED = 300  # examples of a block that cross-validation tries
_GROUPED = 0.98  # the probability that a merge by coauthors is given; it is not fitted
_PASSES = 10  # through the queue of doubtful clusters
# The thesis's γ and Δ, where examples are too few to choose them.
_RULES = 2
_RELIABILITY = 1.5


def cluster(context: MethodContext) -> str:
    blocks = blocking.block(context.problem.corpus, context.problem.mentions)
    done = 0
    for mentions in blocks:
        context.report(done, len(blocks.mentions))
        done += len(mentions)
        if context.choice.option("grouping") == "coauthors":
            _group(context, mentions)
        if len(set(context.merger.labels[mentions].tolist())) > 1:
            _Block(context, blocks, mentions).assign(context.claimed[mentions] >= 0)
    return "sand"


def _group(context: MethodContext, mentions: Ints) -> None:
    """Algorithms 1 and 2: join the first cluster that shares two coauthors, or one rare one."""
    corpus = context.problem.corpus
    merger = context.merger
    forms = corpus.forms
    coauthors = corpus.coauthors.blocks
    holders: dict[int, dict[int, int]] = defaultdict(dict)  # coauthor, cluster, a mention with both
    founded: dict[int, int] = {}
    short = [len("".join(forms.names[f].forenames)) < 2 for f in corpus.form[mentions].tolist()]
    for mention in mentions[np.argsort(short, kind="stable")].tolist():
        others = context.fields.coauthors.values.row(mention)
        rare = (forms.commonness[corpus.form[others], 0] < _POPULAR).tolist()
        nodes = dict(zip(coauthors.node[others].tolist(), rare, strict=True))
        worth: Counter[int] = Counter()
        witness = {}
        for node, is_rare in nodes.items():
            for number, holder in holders[node].items():
                worth[number] += 1 + is_rare
                witness[number] = holder
        for number in sorted(number for number, value in worth.items() if value > 1):
            if merger.offer(witness[number], mention, _GROUPED, "grouped by coauthors"):
                break
        else:
            number = founded.setdefault(merger.labels.item(mention), len(founded))
        for node in nodes:
            holders[node].setdefault(number, mention)


def _features(context: MethodContext, mentions: Ints) -> Bag:
    """Each mention's name, coauthors, and words of title, venue and affiliation."""
    fields = context.fields
    each = np.arange(len(mentions) + 1)
    columns = fields.coauthors, *map(fields.words, ("title", "venue", "affiliation"))
    rows: list[Ints] = [each[:-1]]
    tokens = [context.problem.corpus.form[mentions]]
    width = len(context.problem.corpus.forms.names)
    for column in columns:
        held = column.pool(each, mentions)
        held = held.top(_FEATURES, held.weight[held.tokens])
        rows.append(held.owners())
        tokens.append(held.tokens + width)
        width += len(held.weight)
    _, token = np.unique(np.concatenate(tokens), return_inverse=True)
    return bag(np.concatenate(rows), token, len(mentions), int(token.max()) + 1)


class _Block:
    """The selection of examples and the assignment of the rest. Mentions go by their place."""

    def __init__(self, context: MethodContext, blocks: Blocks, mentions: Ints) -> None:
        self.context = context
        self.mentions = mentions
        self.rules = Associations(_features(context, mentions))
        forms, self.form = np.unique(context.problem.corpus.form[mentions], return_inverse=True)
        self.fits = blocks.compatible[forms][:, forms].toarray() > 0
        self.allowed = np.zeros((len(forms), len(mentions)), bool)  # by form and author
        self.authors = 0
        self.least = _RULES  # that must name an author
        self.reliable = _RELIABILITY  # from which a prediction becomes an example

    def assign(self, claimed: Mask) -> None:
        clusters = defaultdict(list)
        for place, label in enumerate(self.context.merger.labels[self.mentions].tolist()):
            clusters[label].append(place)
        queue = []
        # Algorithm 3: the largest clusters whose names differ are the examples. Or the claims are.
        for members in sorted(clusters.values(), key=lambda m: (not claimed[m].any(), -len(m))):
            if claimed[members].any() or not self._open(members).any():
                self._add(members)
            else:
                queue.append(members)
        if not queue:
            return
        self.least, self.reliable = self._validate()
        self.least = max(round(self.least * np.exp(self.context.shift / 2)), 1)
        for _ in range(_PASSES):
            waiting = len(queue)
            queue = [members for members in queue if not self._place(members)]
            if len(queue) == waiting:
                break
        for members in queue:
            if not self._place(members, last=True):
                self._add(members)

    def _open(self, members: list[int]) -> Mask:
        """The authors whose names fit these mentions'."""
        return np.logical_and.reduce(self.allowed[self.form[members]])

    def _add(self, members: list[int], author: int | None = None) -> None:
        """Make a cluster an example of an author, or of a new one."""
        if author is None:
            author = self.authors
            self.authors += 1
            self.allowed[:, author] = True
        self.rules.author[members] = author
        self.allowed[:, author] &= self.fits[self.form[members]].all(axis=0)

    def _place(self, members: list[int], last: bool = False) -> bool:
        """Give a cluster to the author that most of its mentions name, or abstain.

        Only a reliable prediction becomes an example. At the last, a lone mention takes any.
        """
        allowed = self._open(members)
        named = defaultdict(list)
        for place in members:
            poll = self.rules.poll(place, allowed)
            if poll.rules >= self.least:
                named[poll.author].append((poll, place))
        if not named:
            return False
        votes, *others = sorted(named.values(), key=len, reverse=True)
        poll, place = max(votes, key=lambda vote: vote[0].rules)
        if len(members) == 1:
            sure = poll.reliability >= self.reliable
        else:
            sure = not others or len(votes) > self.reliable * len(others[0])
        if not (sure or (last and len(members) == 1)):
            return False
        a, b = self.mentions[[self.rules.closest(place, poll.author), place]].tolist()
        reason = f"{poll.rules} association rules name this author, where {self.least} are needed"
        # The rules' share ranks authors but does not weigh a new one, so it is held from certainty.
        if not self.context.merger.offer(a, b, 0.5 + 0.45 * poll.probability, reason):
            return False
        if sure:
            self._add(members, poll.author)
        return True

    def _validate(self) -> tuple[int, float]:
        """By cross-validation: the rules that show a known author, and a safe reliability.

        Each example is tried twice: with its author's other examples, and as a new author.
        """
        author = self.rules.author
        examples = np.flatnonzero(author >= 0)
        every = np.ones(len(author), bool)
        if len(examples) < _FEW or self.authors < 2:
            return _RULES, _RELIABILITY
        fold = np.arange(len(author)) % _FOLDS
        known = []  # the trials in which the author has other examples
        new = []  # and the rules that fire when it has none
        for place in examples[:: 1 + len(examples) // _TRIED].tolist():
            rest = np.where(fold == fold[place], np.int32(-1), author)
            own = rest == author[place]
            if own.any():
                poll = self.rules.poll(place, every, rest)
                known.append((poll.rules, poll.reliability, poll.author == author[place]))
            rest[own] = -1
            if (rest >= 0).any():
                new.append(self.rules.poll(place, every, rest).rules)
        if min(len(known), len(new)) < _FEW:
            return _RULES, _RELIABILITY
        rules, reliability, right = np.array(known).T
        strangers = np.array(new)
        least = min(range(1, 30), key=lambda n: (rules < n).mean() + (strangers >= n).mean())
        for reliable in (1, 1.25, 1.5, 2, 3, 4):
            if right[reliability >= reliable].sum() >= 0.95 * (reliability >= reliable).sum():
                break
        return least, reliable
