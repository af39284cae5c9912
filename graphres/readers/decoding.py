"""Find a file's text encoding."""

import codecs
import re
from collections.abc import Iterator
from functools import partial
from typing import IO

KEEP = "graphres-keep"  # an error handler: as surrogateescape, but for any byte of any codec

_MARKS = (
    (codecs.BOM_UTF8, "utf-8"),
    (codecs.BOM_UTF32_LE, "utf-32-le"),
    (codecs.BOM_UTF32_BE, "utf-32-be"),
    (codecs.BOM_UTF16_LE, "utf-16-le"),
    (codecs.BOM_UTF16_BE, "utf-16-be"),
)
_LATIN_PAGES = ("cp1252", "cp1254", "cp1250", "mac_roman", "cp850", "iso8859_2", "cp1257")
_ONE_BYTE_PAGES = ["cp1251", "koi8_r", "cp1253", "cp1255", "cp1256", "cp874"]
_OTHER_PAGES = [*_ONE_BYTE_PAGES, "gb18030", "big5", "cp932", "euc_jp", "cp949"]
# The accented letters of one word come from one language.
_ALPHABETS = [
    set(letters)
    for letters in (
        "äöüßé", "àâæçéèêëîïôœùûü", "áéíóúñü", "áàâãçéêíóôõúü", "àèéìòóùïíç", "åäöé", "æøåé",
        "áðéíóúýþæö", "áčďéěíňóřšťúůýžäľĺôŕ", "ąćęłńóśźż", "áéíóöőúüű", "čćđšž", "ăâîşţ",
        "çğıi̇öşüâ", "ąčęėįšųūž", "āčēģīķļņšūž", "äöõüšž",
    )
]  # fmt: skip
_PUNCTUATION = "‘’“”„«»–—…©®™°±×·•§€£µ¿¡½²³\xa0\xad"
_WORD = re.compile(r"[A-Za-z\x80-\U0010ffff]+")
_ODD_BYTE = re.compile("[\udc00-\udcff]")
_SAMPLE = 1 << 17


def _keep(error: UnicodeError) -> tuple[str, int]:
    assert isinstance(error, UnicodeDecodeError)
    return "".join(chr(0xDC00 + b) for b in error.object[error.start : error.end]), error.end


codecs.register_error(KEEP, _keep)


def known(encoding: str) -> str | None:
    """Python's name for a text encoding, if it has one."""
    try:
        "".encode(encoding)
        name = codecs.lookup(encoding).name.removesuffix("-sig")
    except (LookupError, ValueError):
        return None
    return None if "escape" in name or name in ("idna", "punycode", "utf-7") else name


def marked(start: bytes) -> str | None:
    """The encoding that a byte-order mark shows, or the zero bytes of UTF-16 without one."""
    for mark, encoding in _MARKS:
        if start.startswith(mark):
            return encoding
    start = start[:400]
    even = start[::2].count(0)
    odd = start[1::2].count(0)
    if max(even, odd) > len(start) / 4 and min(even, odd) <= len(start) / 50:
        return "utf-16-be" if even > odd else "utf-16-le"
    return None


def survey(file: IO[bytes]) -> tuple[bytes, bool]:
    """A sample of the text that is not UTF-8, and whether most of what is not ASCII is UTF-8."""
    decoder = codecs.getincrementaldecoder("utf-8")("surrogateescape")
    sample = b""
    good = 0
    bad = 0
    for chunk in iter(partial(file.read, 1 << 20), b""):
        text = decoder.decode(chunk)
        if text.isascii():
            continue
        odd = len(text) - len(text.encode("utf-8", "ignore").decode())
        bad += odd
        good += len(text) - len(text.encode("ascii", "ignore")) - odd
        if odd:
            sample += b"\n".join(line for line in chunk.splitlines() if not line.isascii()) + b"\n"
        if len(sample) > _SAMPLE and bad > good:
            break
    return sample[:_SAMPLE], good >= bad


def guess(sample: bytes) -> str | None:
    """The legacy encoding under which the sample's words look most like words."""
    scores = {page: _oddness(sample.decode(page, "replace")) for page in _LATIN_PAGES}
    best = min(scores, key=scores.__getitem__)
    if scores[best] <= 0.25:
        return best
    from charset_normalizer import from_bytes

    # Markup in ASCII would drown the few words that tell the language.
    words = b" ".join(re.findall(rb"(?:[\x80-\xff][\x40-\x7e]?)+", sample))
    if len(words) < 20:
        return None
    matches = from_bytes(words, cp_isolation=_OTHER_PAGES)
    ranked = sorted(((m.coherence - m.chaos, m.encoding) for m in matches), reverse=True)
    (score, likeliest), (rival, _) = [*ranked, (-1.0, ""), (-1.0, "")][:2]
    is_chinese_too = "\ufffd" not in sample.decode("gb2312", "replace")
    if is_chinese_too and likeliest in _ONE_BYTE_PAGES:
        return None  # any two of its letters are also one Chinese character
    return likeliest if score >= 0 and score - rival >= 0.1 else None


def example(sample: bytes, encoding: str) -> str:
    """A few words by which a person can check a guess."""
    words = dict.fromkeys(_accented_words(sample.decode(encoding, "replace")))
    return " ".join(sorted(words, key=lambda word: not word.istitle())[:3])[:60]


def repair(text: str) -> str:
    """Read the bytes that `KEEP` kept as Windows-1252."""
    return _ODD_BYTE.sub(lambda m: bytes([ord(m[0]) - 0xDC00]).decode("cp1252", "replace"), text)


def _accented_words(text: str) -> Iterator[str]:
    return (word for word in _WORD.findall(text) if not word.isascii())


def _oddness(text: str) -> float:
    words = set(_accented_words(text))
    return sum(map(_is_odd, words)) / max(len(words), 1)


def _is_odd(word: str) -> bool:
    if len(word) > 2 and not re.search("[A-Za-z]", word):
        return True
    if re.search("[ðþÞ]", word) and not re.search("[áéíóúæ]", word):
        return True  # Turkish, read as Icelandic
    if re.search("[^\\W\\d_][‘“”„«»©®™°±×·•§€£¿¡½²³][^\\W\\d_]|[a-z]³|^[£³][a-z]", word):
        return True
    for part in re.split(f"[{_PUNCTUATION}]|(?<=[a-z])(?=[A-Z][a-z])", word):
        accented = {letter for letter in part.lower() if not letter.isascii()}
        if not accented:
            continue
        if not any(accented <= alphabet for alphabet in _ALPHABETS):
            return True
        if not (part.islower() or part.isupper() or part.istitle()):
            return True
        if re.search("[aeiou]ø[aeiouí]|[aeiou]è[aeiouí]|i[æè]$|ì[a-z]|ò[a-z]k", part):
            return True  # Central European consonants, read as Western vowels
    return False
