"""How uncertain a trend is, averaged over the models that its noise might follow."""
