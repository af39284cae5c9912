"""Stream the records of an XML file. No DTD is read, so no entity reaches outside the file."""

import io
import re
from collections.abc import Iterator
from html.entities import html5
from typing import Any

from lxml import etree

from graphres.readers import decoding, limits
from graphres.readers.source import Source, Unreadable, too_long

Element = Any  # lxml has no types

# What the parser says, and what that means.
_FAULTS = {
    "depth": f"it is nested deeper than the limit of {limits.NESTING} levels",
    "HUGE|too long|[Ll]imit": "a text in it is over the limit of 10 MB",
    " and file|Premature": "it ends early, so download it again",
    "mismatch": "an element is not closed",
    "Entity '": "an entity is not defined",
    "EntityRef": "an & stands alone, where XML needs &amp;",
    "[Ii]nvalid [Cc]har|xmlChar|allowed range": "it holds a control character",
}
_DAMAGED = "a tag is damaged, or a < stands alone, where XML needs &lt;"
_PROLOG = re.compile(r"<\?xml\s[^<>]*>|<!DOCTYPE\s[^<>\[]*(?:\[[^\]]{0,100000}\]\s*)?>")
_ENTITY = re.compile(r"&(?!(?:amp|lt|gt|quot|apos);)([A-Za-z]\w{0,30};)")
_PREFIX = re.compile(r"<([A-Za-z][A-Za-z0-9]{0,20}):")
_DECLARED = re.compile(r"""<\?xml[^>]*encoding=["']([\w-]+)""")


def records(source: Source, tags: tuple[str, ...]) -> Iterator[tuple[int, Element]]:
    """Each outermost element with one of these tags. It is freed once the next is asked for."""
    parser = etree.XMLPullParser(
        ("end",), tag=tags, resolve_entities="internal", no_network=True, remove_comments=True
    )
    unparsed = 0
    try:
        for chunk in _chunks(source):
            parser.feed(chunk)
            unparsed = unparsed + len(chunk)
            if unparsed > limits.RECORD:
                raise too_long("")
            for _, element in parser.read_events():
                if next(element.iterancestors(*tags), None) is None:
                    unparsed = 0
                    yield element.sourceline, element
                    _free(element)
        parser.close()
    except etree.XMLSyntaxError as error:
        cause = next(
            (said for mark, said in _FAULTS.items() if re.search(mark, error.msg or "")), ""
        )
        raise Unreadable(f"not well-formed XML: {cause or _DAMAGED}", error.lineno or "") from error


def text(element: Element | None) -> str:
    return "" if element is None else "".join(element.itertext())


def _free(element: Element) -> None:
    element.clear()
    for node in (element, *element.iterancestors()):
        while node.getprevious() is not None:
            del node.getparent()[0]


def _chunks(source: Source) -> Iterator[str]:
    """The text under one new root, so that files which were appended to each other read too."""
    # A record that was cut out of a larger file has lost the declarations of its prefixes.
    prefixes = set(_PREFIX.findall(source.head)) - {"xml", "xmlns"}
    declarations = "".join(f' xmlns:{prefix}="urn:{prefix}"' for prefix in sorted(prefixes))
    yield f"<file{declarations}>"
    encoding = _encoding(source)
    rest = ""
    with source.open() as file:
        stream = io.TextIOWrapper(file, encoding, errors=decoding.KEEP)
        while chunk := stream.read(1 << 18):
            if not chunk.isascii():
                chunk = source.repair(chunk)
            cut = chunk.rfind(">") + 1
            if len(rest) > limits.RECORD:
                raise too_long("")
            if cut:
                yield _self_contained(rest + chunk[:cut])
                rest = ""
            rest += chunk[cut:]
    if re.fullmatch(r"\s*</[\w:.-]+\s*", rest):  # copied without its very last character
        rest += ">"
    yield rest + "</file>"


def _self_contained(chunk: str) -> str:
    """Drop the prolog, and resolve the named characters that DBLP's DTD shares with HTML."""
    chunk = _PROLOG.sub(lambda match: "\n" * match[0].count("\n"), chunk)
    return _ENTITY.sub(_numeric, chunk)


def _numeric(match: re.Match[str]) -> str:
    return "".join(f"&#{ord(letter)};" for letter in html5.get(match[1], "")) or match[0]


def _encoding(source: Source) -> str:
    """Editors save a file as UTF-8 and leave its declaration, so that counts only if needed."""
    declared = _DECLARED.match(source.head.lstrip())
    if declared and not declared[1].lower().startswith("utf"):
        source.declared_encoding = decoding.known(declared[1])
    return source.encoding
