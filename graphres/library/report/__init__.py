"""The report: one file to hand on.

`making` leads: `scope` chooses its papers and people, `figures` counts, and `page` lays that out,
with `charts` and `coauthor_map`.
"""
