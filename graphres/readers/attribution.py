"""Give each author their own share of what a record says about all its authors.

A wrong e-mail or ORCID merges strangers, so whatever fits two authors goes to neither.
"""

import re
from collections import defaultdict
from collections.abc import Iterable
from dataclasses import replace
from functools import cached_property
from operator import attrgetter

from graphres.readers import fields, limits
from graphres.readers.build import RawAuthor
from graphres.readers.bylines import outside_brackets
from graphres.readers.deduplication.alignment import are_compatible, resemble, words
from graphres.records import Paper

_EMAIL_LABEL = re.compile(r"(?:Electronic address|E-?mail(?: address)?(?:es)?):? *$", re.I)
_BRACKETED = re.compile(r" ?\(([^()]*)\)")
_LIST_WORDS = re.compile(r"^\s*(?:From |and )?(?:the )?")
_TITLE = re.compile(r"^(?:and )?(?:(?:Drs?|Mr|Ms|Mss|Messrs|Prof)\.? )?")
_MOST_NAMESAKES = 200
_SURE_FIT = 10  # a surname of five letters, or a shorter one with its given name
_email_of = attrgetter("email")


class AuthorList:
    """A record's authors, to be looked up under other spellings of their names."""

    def __init__(self, authors: list[RawAuthor], aliases: list[str] | None = None) -> None:
        self.authors = [author for author in authors if not author.is_group]
        self._exact: dict[str, list[RawAuthor]] = defaultdict(list)
        for author in self.authors:
            self._exact[author.name.casefold()].append(author)
        for author, alias in zip(authors, aliases or [], strict=False):
            if alias.casefold() != author.name.casefold():
                self._exact[alias.casefold()].append(author)

    @cached_property
    def _by_word(self) -> dict[str, list[RawAuthor]]:
        index = defaultdict(list)
        for author in self.authors:
            spelled = words(author.name[: limits.NAME])
            for word in {*spelled, "".join(_family(author))}:
                if len(word) > 1:
                    index[word].append(author)
        return index

    def named(self, name: str) -> list[RawAuthor]:
        """The authors written exactly so."""
        return self._exact.get(name.strip().casefold(), [])

    def find(self, name: str) -> RawAuthor | None:
        """The one author whom this name can mean."""
        name = fields.text(name)[: limits.NAME]
        exact = self.named(name)
        if exact:
            return _only(exact)
        near = self._sharing(words(name))
        fitting = [author for author in near if are_compatible(author.name, name)]
        return _only(fitting or [author for author in near if resemble(author.name, name)])

    def owner(self, email: str) -> RawAuthor | None:
        """The one author whose name best shows in an address."""
        local, letters = _spelling(email)
        pieces = (letters[i:j] for i in range(len(letters)) for j in range(i + 2, len(letters) + 1))
        few = len(self.authors) <= 30
        candidates = self.authors if few else self._sharing(pieces)
        scores = [(_fit(author, local, letters), author) for author in candidates]
        best = max((score for score, _ in scores), default=0)
        return _only([author for score, author in scores if score == best]) if best else None

    def give_emails(self, emails: Iterable[str]) -> list[str]:
        """Hand out addresses by the names in them, and return those left over."""
        left = []
        for email in emails:
            author = _only(self.authors) or self.owner(email)
            if author:
                author.email = author.email or email
            else:
                left.append(email)
        return left

    def share_affiliations(self, affiliations: Iterable[str]) -> None:
        """Addresses without names are surely an author's only if there is one of either."""
        distinct = fields.texts(affiliations)
        if len(distinct) == 1 or len(self.authors) == 1:
            for author in self.authors:
                author.affiliations = author.affiliations or list(distinct)
        if self.authors:
            self.authors[0].possible_addresses = [without_emails(text)[0] for text in distinct]

    def share_out_common_address(self) -> None:
        """Some journals give every author the whole list, with initials or names in brackets."""
        lists = {tuple(author.affiliations) for author in self.authors}
        if len(lists) != 1 or len(self.authors) < 2:
            return
        text = "; ".join(lists.pop())
        if "(" not in text:
            return
        owned: dict[int, list[str]] = defaultdict(list)  # by the author's identity
        unowned = []
        for address in _by_employer(text):
            listed = [name for names in _BRACKETED.findall(address) for name in names.split(",")]
            owners = [author for author in map(self._signing, listed) if author]
            plain = _BRACKETED.sub("", address) if owners else address
            plain = _LIST_WORDS.sub("", plain).strip(" .,")
            for author in owners:
                owned[id(author)].append(plain)
            if not owners:
                unowned.append(plain)
        if 2 * len(owned) > len(self.authors):
            for author in self.authors:
                author.affiliations = owned[id(author)]
            self.authors[0].possible_addresses = unowned

    def _signing(self, signature: str) -> RawAuthor | None:
        """The one author whom "R.P.", "RP" or "Dr Pellam" can mean."""
        signature = _TITLE.sub("", signature.strip())
        if not signature.isupper():
            return _only(
                [a for a in self._sharing(words(signature)) if _family(a) == words(signature)]
            )
        letters = re.sub("[^a-z]", "", "".join(words(signature)))
        if len(letters) < 2:
            return None
        exact = [author for author in self.authors if _initials(author) == letters]
        near = [
            a
            for a in self.authors
            if _initials(a)[:1] + _initials(a)[-1:] == letters[0] + letters[-1]
        ]
        return _only(exact or near)

    def move_emails(self) -> None:
        """Take e-mail addresses out of affiliations, and give each to its owner.

        Publishers repeat one address under all authors, or put it under the first.
        """
        holders: dict[str, list[RawAuthor]] = defaultdict(list)
        for author in self.authors:
            for at, affiliation in enumerate(author.affiliations):
                if "@" in affiliation:
                    plain, emails = without_emails(affiliation)
                    author.affiliations[at] = plain
                    author.ror_ids = [id.replace(affiliation, plain) for id in author.ror_ids]
                    for email in emails:
                        if not holders[email] or holders[email][-1] is not author:
                            holders[email].append(author)
        each_has_own = sum(bool(author.affiliations) for author in self.authors) > 1
        for email in self.give_emails(holders):
            holder = _only(holders[email])
            if each_has_own and holder:
                holder.email = holder.email or email

    def _sharing(self, spelled: Iterable[str]) -> list[RawAuthor]:
        by_identity = {
            id(a): a for w in spelled for a in self._by_word.get(w, [])[:_MOST_NAMESAKES]
        }
        return list(by_identity.values())


def with_emails_mended(paper: Paper) -> Paper:
    """The paper, with each address that spells a coauthor's name moved to that coauthor."""
    if not any(map(_email_of, paper.mentions)):
        return paper
    authors = [RawAuthor(mention.name, email=mention.email) for mention in paper.mentions]
    byline = AuthorList(authors)
    strays = []
    for holder in authors:
        email = holder.email
        if email and not _fit(holder, *_spelling(email)):
            owner = byline.owner(email)
            if owner and _fit(owner, *_spelling(email)) >= _SURE_FIT:
                holder.email = None
                strays.append((owner, email))
    for owner, email in strays:
        owner.email = owner.email or email
    pairs = zip(paper.mentions, authors, strict=True)
    mentions = (replace(mention, email=author.email) for mention, author in pairs)
    return replace(paper, mentions=tuple(mentions)) if strays else paper


def without_emails(text: str) -> tuple[str, list[str]]:
    """An address without its e-mails, and those.

    >>> without_emails("Univ A, Oslo. Electronic address: Ib@a.example.")
    ('Univ A, Oslo', ['ib@a.example'])
    """
    emails = [email.lower() for email in fields.EMAIL.findall(text)]
    rest = fields.EMAIL.sub("", fields.text(text)).strip(" .,;:()")
    return _EMAIL_LABEL.sub("", rest).strip(" .,;:("), emails


def _only(authors: list[RawAuthor]) -> RawAuthor | None:
    return authors[0] if len(authors) == 1 else None


def _family(author: RawAuthor) -> tuple[str, ...]:
    name = author.name[: limits.NAME]
    return words(name.partition(",")[0]) if "," in name else words(name)[-1:]


def _initials(author: RawAuthor) -> str:
    family = _family(author)
    given = [word for word in words(author.name[: limits.NAME]) if word not in family]
    return "".join(word[0] for word in (*given, *family))


def _by_employer(text: str) -> list[str]:
    """A list of addresses, cut at the semicolons outside brackets."""
    return list(filter(None, map(str.strip, outside_brackets(text, ";"))))


def _spelling(email: str) -> tuple[str, str]:
    """The part of an address before the @, and its letters."""
    local = email.partition("@")[0].lower()
    return local, re.sub("[^a-z]", "", local)[:40]


def _fit(author: RawAuthor, local: str, letters: str) -> int:
    """How well a name shows in the part of an address before the @."""
    family = _family(author)
    given = [word for word in words(author.name[: limits.NAME]) if word not in family]
    initials = "".join(word[0] for word in given)
    tokens = re.findall("[a-z]+", local)
    score = 0
    for part in {"".join(family), *(word for word in family if len(word) > 3)} - {""}:
        if part not in letters:
            continue
        rest = letters.replace(part, "", 1)
        has_given = any(len(word) > 1 and word in rest for word in given)
        has_initial = bool(rest) and rest[0] == initials[:1]
        if has_given or (has_initial and (len(part) > 3 or len(rest) <= 3)):
            score = max(score, 2 * len(part) + (8 if has_given else 4))
        elif not rest or (len(part) > 4 and len(rest) <= 3) or (part in tokens and not given):
            score = max(score, 2 * len(part))
    if not score and any(len(word) > 3 and word in tokens for word in given):
        return 2
    whole = "".join(family)
    return score or int(len(whole) > 6 and whole[:6] in letters)
