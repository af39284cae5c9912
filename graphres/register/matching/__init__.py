"""From addresses to organisations: words, alignments with names, evidence, and its ranking."""
