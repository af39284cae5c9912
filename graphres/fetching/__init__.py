"""Fetch records from OpenAlex, and from Crossref what that lacks, into a file that `run` reads."""

from graphres.fetching.fetch import Fetched, FetchPlan, fetch, plan
from graphres.fetching.request import FetchRequest

__all__ = ["FetchPlan", "FetchRequest", "Fetched", "fetch", "plan"]
