"""A stand-in for OpenAlex and Crossref on loopback, after their documents, with invented works.

python tests/fetching/stand_in.py [WORKS]   # prints the variables that lead graphres to it
"""

import json
import random
import sys
from contextlib import contextmanager
from http.server import BaseHTTPRequestHandler, ThreadingHTTPServer
from threading import Event, Thread
from typing import NamedTuple
from urllib.parse import parse_qsl, unquote, urlsplit

SITE = "https://openalex.org/"
UNIVERSITY = {"id": f"{SITE}I1", "ror": "https://ror.org/0aaaaaa02", "lineage": [f"{SITE}I1"]}
UNIVERSITY["display_name"] = "Vellmer University"
HOSPITAL = {"id": f"{SITE}I2", "ror": "https://ror.org/0aaaaaa04"}
HOSPITAL |= {"display_name": "Grundle Memorial Hospital", "lineage": [f"{SITE}I2", f"{SITE}I1"]}
ORCID = "0000-0002-1825-0097"  # ORCID's own example; here that of person 0
GIVEN = [
    "Mina",
    "Jorin",
    "Delphine",
    "Tobias",
    "Oona",
    "Ravi",
    "Sunniva",
    "Kasimir",
    "Ilse",
    "Bertil",
    "Yara",
]
STARTS = [
    "Ost",
    "Falk",
    "Quar",
    "Brun",
    "Tess",
    "Wend",
    "Harl",
    "Pell",
    "Drav",
    "Lom",
    "Zer",
    "Kest",
    "Nur",
]
ENDS = ["rel", "ner", "nby", "dle", "ick", "ova", "etti", "gaard", "isch", "land"]
WORDS = [
    "lichen",
    "glacier",
    "enzyme",
    "tidal",
    "quartz",
    "pollen",
    "lattice",
    "plasma",
    "aquifer",
    "neuron",
    "resin",
    "moth",
]


def authorship(person, place=UNIVERSITY):
    family = STARTS[person % len(STARTS)] + ENDS[person // len(STARTS) % len(ENDS)]
    name = f"{GIVEN[person % len(GIVEN)]} {family}"
    orcid = f"https://orcid.org/{ORCID}" if person == 0 else None
    return {
        "author": {"id": f"{SITE}A{person + 1}", "display_name": name, "orcid": orcid},
        "raw_author_name": name,
        "raw_orcid": orcid,
        "raw_affiliation_strings": [f"{place['display_name']}, Basel, Switzerland"],
        "institutions": [place],
    }


def work(number):
    """Every fifth is the hospital's, and every tenth a review."""
    chance = random.Random(number)
    group = number % 12
    place = HOSPITAL if number % 5 == 4 else UNIVERSITY
    people = chance.sample(range(6 * group, 6 * group + 6), 3)
    return {
        "id": f"{SITE}W{number + 1}",
        "doi": f"https://doi.org/10.5555/w{number + 1}",
        "title": f"{WORDS[group].title()} and {' '.join(chance.sample(WORDS, 4))}, {number + 1}",
        "publication_year": 2015 + number % 10,
        "type": "review" if number % 10 == 3 else "article",
        "primary_location": {"source": {"display_name": f"Annals of {WORDS[group].title()}"}},
        "cited_by_count": number % 7,
        "authorships": [authorship(person, place) for person in people],
    }


def values(work, field):
    places = [place for each in work["authorships"] for place in each["institutions"]]
    match field:
        case "authorships.institutions.lineage":
            return {id.removeprefix(SITE) for place in places for id in place["lineage"]}
        case "authorships.institutions.ror":
            return {place["ror"] for place in places}
        case "authorships.author.orcid":
            return {(each["author"]["orcid"] or "")[-19:] for each in work["authorships"]}
        case "doi":
            return {work["doi"].removeprefix("https://doi.org/")}
        case "type":
            return {work["type"]}
    raise LookupError(f"{field} is not a valid field")


def passes(work, condition):
    field, _, wanted = condition.partition(":")
    if field != "publication_year":
        return bool(values(work, field) & set(wanted.split("|")))
    year = work[field]
    if wanted[0] in "<>":
        return year < int(wanted[1:]) if wanted[0] == "<" else year > int(wanted[1:])
    return int(wanted[:4]) <= year <= int(wanted[-4:])


class Request(NamedTuple):
    url: str
    authorization: str | None


class Answer(NamedTuple):
    status: int
    body: object
    headers: dict | None = None


NOT_FOUND = Answer(404, {"error": "Not Found", "message": "No such entity."})


class Server(ThreadingHTTPServer):
    """A test changes these attributes. `faults` are by the number of the page, from 0."""

    def __init__(self, works):
        super().__init__(("127.0.0.1", 0), Handler)
        self.url = f"http://127.0.0.1:{self.server_port}"
        self.works = [work(number) for number in range(works)]
        self.crossref = {}  # by DOI
        self.moved = {}  # an id's new address, or None for 404
        self.faults = {}  # lists of "cut", "broken", "empty", "short", "lost" or answers
        self.daily = self.left = 10_000  # credits
        self.requests = []
        self._selected = {}

    work = staticmethod(work)
    authorship = staticmethod(authorship)
    Answer = Answer

    def environment(self):
        return {
            "GRAPHRES_OPENALEX_URL": self.url,
            "GRAPHRES_CROSSREF_URL": f"{self.url}/crossref",
            "no_proxy": "127.0.0.1",
        }

    def pages_asked(self):
        return sum("per_page=100" in request.url for request in self.requests)

    def selected(self, query):
        key = query.get("filter", ""), query.get("search", "")
        if query["cursor"] == "*" or key not in self._selected:
            conditions = list(filter(None, key[0].split(",")))
            found = [each for each in self.works if key[1].lower() in each["title"].lower()]
            self._selected[key] = [w for w in found if all(passes(w, c) for c in conditions)]
        return self._selected[key]


class Handler(BaseHTTPRequestHandler):
    protocol_version = "HTTP/1.1"
    disable_nagle_algorithm = True

    def do_GET(self):
        self.server.requests.append(Request(self.path, self.headers["Authorization"]))
        address = urlsplit(self.path)
        path = unquote(address.path)
        if path == "/works":
            self.listing(dict(parse_qsl(address.query)))
        elif path.startswith("/works/"):
            self.send(self.one(path.removeprefix("/works/")))
        elif path.startswith("/crossref/works/"):
            found = self.server.crossref.get(path.removeprefix("/crossref/works/"))
            rate = {"x-rate-limit-limit": 500, "x-rate-limit-interval": "1s"}
            missing = Answer(404, b"Resource not found.", rate)
            self.send(Answer(200, {"status": "ok", "message": found}, rate) if found else missing)
        else:
            places = {f"/institutions/{each['ror']}": each for each in (UNIVERSITY, HOSPITAL)}
            self.send(Answer(200, places[path]) if path in places else NOT_FOUND)

    def one(self, id):
        if id in self.server.moved:
            target = self.server.moved[id]
            return Answer(301, b"", {"Location": target}) if target else NOT_FOUND
        wanted = SITE + id, f"https://doi.org/{id.removeprefix('doi:')}"
        found = [each for each in self.server.works if {each["id"], each["doi"]} & set(wanted)]
        return Answer(200, found[0]) if found else NOT_FOUND

    def listing(self, query):
        server = self.server
        size = int(query["per_page"])
        cost = 10 if "search" in query else 1
        if server.left < cost:
            return self.send(Answer(429, {"error": "Rate limit exceeded"}, self.budget(0)))
        try:
            works = server.selected(query)
        except LookupError as error:
            return self.send(Answer(400, {"error": "Invalid query", "message": str(error)}))
        start = 0 if query["cursor"] == "*" else int(query["cursor"].removeprefix("at+"))
        faults = server.faults.get(start // 100) if size > 1 else None
        fault = faults.pop(0) if faults else None
        if isinstance(fault, Answer):
            return self.send(fault._replace(headers=self.budget(0) | (fault.headers or {})))
        server.left -= cost
        size = {"empty": 0, "short": 7}.get(fault, size)
        shown = [] if fault == "lost" else works[start : start + size]
        results = [each | {"authorships": each["authorships"][:100]} for each in shown]
        cursor = f"at+{start + size}" if start < len(works) else None
        page = {"meta": {"count": len(works), "next_cursor": cursor}, "results": results}
        body = json.dumps(page).encode()
        headers = self.budget(cost)
        if fault == "cut":
            headers["Content-Length"] = len(body)
            self.close_connection = True
        return self.send(Answer(200, body[:-9] if fault in ("cut", "broken") else body, headers))

    def budget(self, cost):
        return {
            "X-RateLimit-Limit": self.server.daily,
            "X-RateLimit-Remaining": self.server.left,
            "X-RateLimit-Credits-Used": cost,
            "X-RateLimit-Reset": 7000,
        }

    def send(self, answer):
        body = answer.body if isinstance(answer.body, bytes) else json.dumps(answer.body).encode()
        self.send_response(answer.status)
        for name, value in ({"Content-Length": len(body)} | (answer.headers or {})).items():
            self.send_header(name, str(value))
        self.end_headers()
        self.wfile.write(body)

    def log_message(self, *_):
        pass


@contextmanager
def serving(works):
    with Server(works) as server:
        server.another = serving
        Thread(target=server.serve_forever, args=(0.01,), daemon=True).start()
        try:
            yield server
        finally:
            server.shutdown()


if __name__ == "__main__":
    with serving(int(sys.argv[1]) if sys.argv[1:] else 250) as running:
        print(*(f"{name}={value}" for name, value in running.environment().items()), flush=True)
        Event().wait()
