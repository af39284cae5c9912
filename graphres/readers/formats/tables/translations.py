"""Scopus writes its headers in the language of its interface. These are their English names."""

from graphres.readers.formats.tables.columns import normal

# In Chinese, Japanese and Russian.
_HEADERS = {
    "authors": "作者, 著者名, Авторы, Автор (ы)",
    "author s id": "作者 ID, 著者ID, Идентификатор автора(ов)",
    "title": "文献标题, 标题, タイトル, Название документа, Название",
    "year": "年份, 出版年, Год",
    "source title": "来源出版物名称, 出版物名, Название источника",
    "volume": "卷, 巻, Том",
    "issue": "期, 号, Выпуск",
    "page start": "起始页码, 開始ページ, Страница начала",
    "page end": "结束页码, 終了ページ, Страница окончания",
    "cited by": "施引文献, 被引用数, Цитирования",
    "link": "链接, リンク, Ссылка",
    "affiliations": "归属机构, 著者所属機関名, 著者所属機関, Организации",
    "authors with affiliations": "带归属机构的作者, 著者 + 所属機関, Авторы организаций",
    "abstract": "摘要, 抄録, Краткое описание",
    "author keywords": "作者关键字, 著者キーワード, Ключевые слова автора",
    "index keywords": "索引关键字, 索引キーワード, Ключевые слова указателя",
    "references": "参考文献, Пристатейные ссылки",
    "correspondence address": "通讯地址, 連絡先住所, Адрес для корреспонденции",
    "document type": "文献类型, 文献タイプ, Тип документа",
    "pubmed id": "Идентификатор PubMed",
}
_ENGLISH = {
    normal(header): english
    for english, headers in _HEADERS.items()
    for header in headers.split(",")
}
_ONLY_SCOPUS = {"eid", "author s id", "authors with affiliations"}


def header_of(cells: list[str]) -> list[str]:
    """A row as a header in normal form, and in English if it is Scopus's.

    >>> header_of(["作者", "年份", "EID"]), header_of(["作者", "年份"])
    (['authors', 'year', 'eid'], ['作者', '年份'])
    """
    header = [normal(cell) for cell in cells]
    english = [_ENGLISH.get(name, name) for name in header]
    return header if _ONLY_SCOPUS.isdisjoint(english) else english


def names_of(column: str) -> set[str]:
    """A column's name, and its translations."""
    return {column, *(name for name, english in _ENGLISH.items() if english == column)}
