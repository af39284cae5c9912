"""PubMed XML: articles and books."""

from collections.abc import Iterator

from graphres.readers import build, fields
from graphres.readers.attribution import AuthorList
from graphres.readers.build import RawAuthor
from graphres.readers.formats.xml.stream import Element, records, text
from graphres.readers.source import Malformed, Source
from graphres.records import Paper

_RECORDS = ("PubmedArticle", "PubmedBookArticle", "MedlineCitation")


def read(source: Source) -> Iterator[Paper]:
    source.report.format = "PubMed XML"
    withdrawn: set[str] = set()

    def articles() -> Iterator[tuple[int, Element]]:
        for line, record in records(source, (*_RECORDS, "DeleteCitation")):
            if record.tag == "DeleteCitation":
                withdrawn.update(text(pmid).strip() for pmid in record)
            else:
                yield line, record

    papers = list(source.papers(articles(), _parse))
    kept = [paper for paper in papers if paper.pmid not in withdrawn]
    if withdrawn:
        gone = len(papers) - len(kept)
        source.note(f"DeleteCitation withdraws {gone:,} of its records; other files keep theirs")
    return iter(kept)


def _parse(record: Element) -> Paper:
    citation = next(record.iter("MedlineCitation", "BookDocument"), None)
    if citation is None:
        raise Malformed("the record has no MedlineCitation or BookDocument")
    article = next(citation.iterchildren("Article"), citation)

    def first(*paths: str) -> str:
        return next(filter(None, (text(article.find(path)).strip() for path in paths)), "")

    lists = article.findall("AuthorList")
    if not lists and article.find("ArticleTitle") is None:  # a whole book, not a chapter
        lists = article.findall("Book/AuthorList")
    lists = [author_list for author_list in lists if author_list.get("Type") != "editors"]
    entries = [entry for author_list in lists for entry in author_list.iterchildren("Author")]
    authors = [_author(entry) for entry in entries if entry.get("ValidYN") != "N"]
    address = first("Affiliation")  # before 2014: the first author's
    if authors and address:
        authors[0].affiliations.append(address)
    byline = AuthorList(authors)
    byline.move_emails()
    byline.share_out_common_address()
    terms = ("KeywordList/Keyword", "MeshHeadingList/MeshHeading/DescriptorName")
    pmid = text(citation.find("PMID"))
    return build.paper(
        authors,
        id=pmid,
        title=first("ArticleTitle", "VernacularTitle", "Book/BookTitle"),
        year=first(".//PubDate/Year", ".//PubDate/MedlineDate", "ArticleDate/Year"),
        venue=first("Journal/Title", "Journal/ISOAbbreviation", "Book/BookTitle"),
        doi=text(record.find("*/ArticleIdList/ArticleId[@IdType='doi']"))
        or first("ELocationID[@EIdType='doi']"),
        pmid=pmid,
        abstract=" ".join(map(text, article.iterfind("Abstract/AbstractText"))),
        keywords=[text(term) for path in terms for term in citation.iterfind(path)],
        references=map(_reference, record.iter("Reference")),
        volume=first("Journal/JournalIssue/Volume"),
        issue=first("Journal/JournalIssue/Issue"),
        pages=fields.pages(first("Pagination/StartPage"), first("Pagination/EndPage"))
        or first("Pagination/MedlinePgn"),
        type=";".join(map(text, article.iter("PublicationType"))),
        truncated=any(author_list.get("CompleteYN") == "N" for author_list in lists),
    )


def _author(entry: Element) -> RawAuthor:
    parts = {child.tag: text(child) for child in entry}
    if "CollectiveName" in parts:
        return RawAuthor(parts["CollectiveName"], is_group=True)
    given = parts.get("ForeName") or f"{parts.get('FirstName', '')} {parts.get('MiddleName', '')}"
    given = given.strip() or parts.get("Initials", "")
    author = build.person(parts.get("LastName"), given, parts.get("Suffix"))
    author.affiliations = [text(place) for place in entry.iter("Affiliation")]
    author.orcid = text(entry.find("Identifier[@Source='ORCID']"))
    return author


def _reference(cited: Element) -> str:
    paths = (".//ArticleId[@IdType='doi']", ".//ArticleId[@IdType='pubmed']", "Citation")
    return next(filter(None, (text(cited.find(path)) for path in paths)), "")
