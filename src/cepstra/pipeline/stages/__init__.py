"""One module a rule: load what earlier jobs stored, call the analyses, lay out tables."""
