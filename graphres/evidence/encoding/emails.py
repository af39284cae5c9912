"""What an e-mail address tells of its owner: an employer, and sometimes a first name."""

import re

from graphres import names
from graphres.names import tables
from graphres.names.syllables import SURNAMES, is_pinyin_pair
from graphres.records import Mention

_PROVIDERS = """gmail googlemail yahoo ymail hotmail outlook live msn aol icloud protonmail proton
zoho gmx yandex rambler naver daum hanmail nate kakao qq 163 126 139 sina sohu foxmail aliyun 21cn
rediffmail libero virgilio tiscali alice wanadoo laposte seznam onet interia freemail freenet
t-online bluewin uol terra sapo comcast verizon btinternet sbcglobal earthlink"""
_DOMAINS = """mail.ru bk.ru list.ru inbox.ru inbox.lv ukr.net web.de orange.fr free.fr sfr.fr
centrum.cz wp.pl o2.pl abv.bg yeah.net tom.com bol.com.br ig.com.br me.com mac.com mail.com"""
_FREE = frozenset(_PROVIDERS.split() + _DOMAINS.split())
_WORDS = re.compile("[a-z]+").findall


def employer(email: str | None) -> str:
    """The domain, unless anyone can have an address there.

    >>> employer("ada@brill.edu"), employer("ada@vip.sina.com"), employer("ada@live.brill.edu")
    ('brill.edu', '', 'live.brill.edu')
    """
    domain = (email or "").rpartition("@")[2].removeprefix("vip.")
    provider, _, rest = domain.partition(".")
    generic = all(len(label) <= 3 and label != "edu" for label in rest.split("."))
    return "" if domain in _FREE or (provider in _FREE and generic) else domain


def spelled_name(mention: Mention) -> str:
    """The name, with a first initial spelled out if the address holds it beside the surname.

    >>> spelled_name(Mention("Rossetti MA", 0, email="rossetti.marco2@example.org"))
    'Rossetti, Marco A'
    """
    if not mention.email:
        return mention.name
    name = names.parse(mention.name)
    if not name.forenames or len(name.forenames[0]) > 1 or not name.surname or name.suffix:
        return mention.name
    local = mention.email.partition("@")[0]
    surname = name.surname[-1]
    words = [w for part in local.split(surname, 1) for w in _WORDS(part) if w not in name.surname]
    first = next((word for word in words if len(word) > 2), "")
    # In zhangyu@, "yu" may be half of the name, or two initials.
    known = is_pinyin_pair(first) if surname in SURNAMES else tables.bearers(first) >= 1
    if surname not in local or first[:1] != name.forenames[0] or not known:
        return mention.name
    middle = () if surname in SURNAMES else name.forenames[1:]
    return " ".join([f"{name.family},", *map(str.title, (first, *middle))])
