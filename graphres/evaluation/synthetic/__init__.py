"""Labelled collections of any size, by SyGAR (Ferreira 2012, chapter 5)."""

from graphres.evaluation.synthetic.invented import invent
from graphres.evaluation.synthetic.learning import learn
from graphres.evaluation.synthetic.loads import Load, generate
from graphres.evaluation.synthetic.world import Plan, World

__all__ = ["Load", "Plan", "World", "generate", "invent", "learn"]
