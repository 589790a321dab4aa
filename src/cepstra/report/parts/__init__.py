"""One module an analysis: its findings in plain sentences, and its evidence in order."""
