"""Romanised Chinese and Korean names, whose given names are one or two syllables."""

import re
from functools import lru_cache

from graphres.names.wordlists import words

SURNAMES = words("chinese surnames") | words("korean surnames")
_WESTERN = words("western names that look like two syllables")

_PINYIN = (
    r"(?:(?:[zcs]h?|[gkhr])(?:a[io]?|[ae]ng?|ei?|ong|ou|u[aio]?|uai|uang?|un)"
    r"|(?:[zcs]h?|r)i"
    r"|[jqx](?:i[aeu]?|iao|i[ao]ng|ian|ing?|u[en]?|uan)"
    r"|[dtnl](?:a[io]?|[aei]ng?|ei?|i[eu]?|iao|iang?|ong|ou|u[ion]?|uan)|[nl](?:v|ve|ue|yu)"
    r"|[bpm](?:a[io]?|[aei]ng?|ei|ie?|iao|ian|ou?|u)|f(?:a|[ae]ng?|ei|ou?|u)"
    r"|y(?:ao?|[ai]ng?|[ei]|ong|ou|u[en]?|uan)|w(?:ai?|[ae]ng?|ei|[ou])"
    r"|a[ion]|ang|e[nr]|ou)"
)
_KOREAN = (
    r"(?:(?:ch|sh|[bdghjkmnprstw])?(?:y?(?:eo|ou|oo|[aeou])|ae|eu|ee|ui|i|w[aeo])(?:ng|[nmlkh])?)"
)
# Also Wade-Giles, Cantonese and the spellings that people choose for themselves.
_LOOSE = (
    r"(?:[zcst]h|hs|ts|tz|sz|ss|jh|[b-df-hj-np-tw-z])?[wyh]?"
    r"(?:[aeiou]{1,3}y?|y)(?:ng|rng|rn|[nmlkhptrw])?"
)
_is_pinyin = re.compile(_PINYIN).fullmatch
_is_pinyin_pair = re.compile(_PINYIN + "{2}").fullmatch
_is_korean = re.compile(_KOREAN).fullmatch
_is_loose = re.compile(_LOOSE).fullmatch


def is_pinyin(token: str) -> bool:
    return bool(_is_pinyin(token))


def is_syllable(token: str) -> bool:
    """Whether a token can be one syllable in any romanisation."""
    return len(token) > 1 and bool(_is_loose(token) or _is_pinyin(token))


@lru_cache(maxsize=1 << 16)
def splits(token: str) -> tuple[tuple[str, str], ...]:
    """Every way to read a token as two syllables.

    >>> splits("xiaoming")
    (('xiao', 'ming'), ('xiaom', 'ing'))
    """
    cuts = range(2, min(len(token) - 1, 8))
    return tuple(
        (token[:i], token[i:]) for i in cuts if is_syllable(token[:i]) and is_syllable(token[i:])
    )


def is_pinyin_pair(token: str) -> bool:
    """Whether a token is two pinyin syllables and nothing more likely.

    >>> [is_pinyin_pair(token) for token in ("xinrui", "xian", "susan")]
    [True, False, False]
    """
    return bool(_is_pinyin_pair(token)) and token not in _WESTERN and not _is_pinyin(token)


def is_syllabic(token: str) -> bool:
    """Whether a token may be a given name of one or two syllables, where every letter counts."""
    return token not in _WESTERN and (is_syllable(token) or bool(splits(token)))


@lru_cache(maxsize=1 << 16)
def is_pair(token: str) -> bool:
    """Whether a token, borne with a Chinese or Korean surname, is surely two syllables."""
    if token in _WESTERN or is_syllable(token):
        return False
    return is_pinyin_pair(token) or any(
        (_is_korean(head) and _is_korean(tail) and tail[0] not in "aeiou")
        or (head.startswith(("hs", "ts", "tz", "chi")) and tail[0] not in "aeiou")
        for head, tail in splits(token)
    )
